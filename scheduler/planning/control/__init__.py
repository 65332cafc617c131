"""Running the loop's parts side by side: what they report, their time, and when they stop."""
