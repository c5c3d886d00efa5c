"""Results to look at: the HTML report in `page`, and the pictures of `--plot` in `pictures`."""
