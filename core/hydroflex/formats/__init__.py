"""Files of users and of other programs."""
