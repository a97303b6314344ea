"""What the other modules share: arrays, times, warnings, progress and pools of workers."""
