local FILETYPES = { gaz = 'gazprea', gazprea = 'gazprea', hulk = 'hulk', shol = 'shol', waxt = 'waxt' }

-- Neovim knows these already, in lower case.
local OCAML = { ml = 'ocaml', mli = 'ocaml', mll = 'ocaml', mly = 'ocaml' }

--- The command line takes an extension in either case, as DOS and Windows write them.
---@param extension string
---@return string?
local function in_any_case(_, _, extension)
  return FILETYPES[extension:lower()] or OCAML[extension:lower()]
end

vim.filetype.add({
  extension = FILETYPES,
  pattern = { ['.*%.(%a*%u%a*)'] = { in_any_case, { priority = -1 } } },
})
