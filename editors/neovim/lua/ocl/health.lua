-- `:checkhealth ocl`.

local server = require('ocl.server')

local M = {}

--- @param program string
local function check_program(program)
  if vim.fn.executable(program) == 0 then
    return vim.health.error(('cannot run `%s`'):format(program), server.install_advice)
  end
  local run = vim.system({ program, '--version' }, { text = true }):wait(10000)
  if run.code == 0 then
    vim.health.ok(('%s at %s'):format(vim.trim(run.stdout), vim.fn.exepath(program)))
  else
    vim.health.error(('`%s --version` failed: %s'):format(program, run.stderr), server.install_advice)
  end
end

function M.check()
  vim.health.start('ocl')
  if vim.fn.has('nvim-0.11') == 0 then
    return vim.health.error('the language server needs Neovim 0.11 or later')
  end
  local program = server.program()
  if program then
    check_program(program)
  end
  local clients = vim.lsp.get_clients({ name = server.name })
  for _, client in ipairs(clients) do
    vim.health.ok(('running for %s'):format(client.root_dir or 'a single file'))
  end
  if #clients == 0 then
    vim.health.info('not running: it starts when you open an OCL file')
  end
  if vim.fn.executable('dot') == 0 then
    vim.health.info(':OclDiagram needs `dot`: ' .. require('ocl.diagram').install_advice)
  end
  vim.health.info('log: ' .. vim.lsp.log.get_filename())
end

return M
