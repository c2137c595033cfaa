"""What is made for people and other programs: plots, reports and springs."""
