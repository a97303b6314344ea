"""What the other modules share: arrays, times, warnings and pools of workers."""
