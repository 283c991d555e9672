-- Neovim knows OCaml already.
vim.filetype.add({
  extension = { gaz = 'gazprea', gazprea = 'gazprea', hulk = 'hulk', shol = 'shol', waxt = 'waxt' },
})
