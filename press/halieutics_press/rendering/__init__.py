"""How pages are made from what the chapters recorded: the site, the PDF and the notebooks."""
