"""What publishes the book: the command, the running of chapters, and the site. All is private."""
