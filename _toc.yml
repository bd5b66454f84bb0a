format: jb-book
root: book/intro
parts:
  - caption: Five fisheries
    chapters:
      - file: book/two-zones
  - caption: About the book
    chapters:
      - file: book/primer
      - file: book/errata
      - file: book/method
      - file: book/cite
