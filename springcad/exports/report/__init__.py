"""The calculation report, with its plots and its picture."""
