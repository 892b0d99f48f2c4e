-- Enables the server and defines the commands.

if vim.g.loaded_ocl then
  return
end
vim.g.loaded_ocl = true

if vim.fn.has('nvim-0.11') == 0 then
  vim.notify('ocl: the language server needs Neovim 0.11 or later', vim.log.levels.WARN)
  return
end

vim.lsp.enable('ocl_lsp')

vim.api.nvim_create_user_command('OclEvaluate', function(command)
  require('ocl.commands').evaluate(command)
end, { range = true, desc = 'Evaluate the selected OCL expression' })

vim.api.nvim_create_user_command('OclDiagram', function(command)
  require('ocl.diagram').show(command)
end, { count = 1, bang = true, nargs = '?', complete = 'file', desc = 'Draw the classes or the objects' })

vim.api.nvim_create_user_command('OclStatus', function()
  require('ocl.commands').status()
end, { desc = "Show this file's OCL dialect and models" })

vim.api.nvim_create_user_command('OclRestart', function()
  require('ocl.server').restart()
end, { desc = 'Restart the OCL language server' })

vim.api.nvim_create_autocmd({ 'LspAttach', 'DiagnosticChanged' }, {
  group = vim.api.nvim_create_augroup('ocl', {}),
  desc = 'Refresh the results of OCL invariants',
  callback = function(event)
    require('ocl.lenses').refresh(event.buf)
  end,
})
