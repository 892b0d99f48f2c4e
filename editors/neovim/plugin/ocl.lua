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
end, { range = true, nargs = '?', desc = 'Evaluate the given or the selected OCL expression' })

vim.api.nvim_create_user_command('OclTrace', function()
  require('ocl.trace').show({})
end, { desc = 'Show the value of every part of this invariant' })

vim.api.nvim_create_user_command('OclFind', function(command)
  require('ocl.find').at_cursor(command)
end, { nargs = '?', desc = 'Find an example, a counterexample, or the rest of these objects' })

vim.api.nvim_create_user_command('OclStop', function()
  require('ocl.find').stop()
end, { desc = 'Stop the search for objects' })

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

vim.api.nvim_create_autocmd('LspAttach', {
  group = 'ocl',
  desc = 'Map the key that evaluates OCL',
  callback = function(event)
    require('ocl.commands').map_keys(event.buf)
  end,
})
