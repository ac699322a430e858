"""Charts, PDF reports, and the words that the terminal and the pages share with them."""
