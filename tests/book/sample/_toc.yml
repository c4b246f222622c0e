format: jb-book
root: book/intro
parts:
  - caption: First part
    numbered: 1
    chapters:
      - file: book/01_prose
  - caption: Second part
    numbered: 1
    chapters:
      - file: book/02_growth
  - caption: Reference
    chapters:
      - file: book/teachers
