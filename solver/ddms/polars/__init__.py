"""What ice costs a section: its lift, drag and moment against the angle of attack, clean and iced."""
