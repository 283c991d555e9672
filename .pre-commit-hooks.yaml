- id: surmise
  name: surmise check
  description: Reports type errors in HULK, Gazprea, OCaml, Shol and WAXT. It needs `surmise` on PATH.
  entry: surmise check
  language: system
  files: (?i)\.(hulk|gaz|gazprea|ml|mli|shol|waxt)$
  # One run reads each project once.
  require_serial: true
