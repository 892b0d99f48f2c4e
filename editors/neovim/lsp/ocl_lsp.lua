-- How Neovim starts the server, and for which buffers.

--- @type vim.lsp.Config
return {
  cmd = { 'ocl-lsp', '--stdio' },
  filetypes = { 'ocl', 'use', 'oclinecore', 'soil', 'plantuml', 'toml', 'xml' },
  root_dir = require('ocl.server').choose_root,
  capabilities = {
    workspace = { codeLens = { refreshSupport = true } },
    experimental = { commands = { 'ocl.find', 'ocl.trace' } },
  },
  commands = {
    ['ocl.find'] = function(command)
      require('ocl.find').find(command.arguments[1])
    end,
    ['ocl.trace'] = function(command)
      require('ocl.trace').show(command.arguments[1])
    end,
  },
  handlers = {
    ['workspace/codeLens/refresh'] = vim.lsp.handlers['workspace/codeLens/refresh']
      or require('ocl.lenses').refresh_all,
  },
}
