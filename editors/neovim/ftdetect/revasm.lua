vim.filetype.add({ extension = { rasm = 'revasm' } })
