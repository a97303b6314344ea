"""Tables of numbers, in text and in workbooks."""
