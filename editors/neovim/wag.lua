-- For Neovim 0.11 or later. Copy this file to ~/.config/nvim/plugin/.
vim.filetype.add({ extension = { wag = "wag" } })

vim.api.nvim_create_autocmd("FileType", {
  pattern = "wag",
  callback = function()
    vim.bo.commentstring = "# %s"
    vim.bo.syntax = "conf" -- comments and strings
  end,
})

vim.lsp.config("wag", { cmd = { "wag", "lsp" }, filetypes = { "wag" } })
vim.lsp.enable("wag")
