-- Which buffers the server gets, and how it is restarted.

local M = {}

M.name = 'ocl_lsp'
M.install_advice = 'put `ocl-lsp` on PATH, or see :help ocl-settings'

--- File types that mostly belong to other tools, and the names among them that the server reads.
local shared_filetypes = {
  toml = { '/ocl%.toml$' },
  xml = { '%.ecore$', '%.emx$', '%.uml$', '%.xmi$' },
}

--- The configured program, unless the user starts the server with a function.
--- @return string?
function M.program()
  local cmd = vim.lsp.config[M.name].cmd
  return type(cmd) == 'table' and cmd[1] or nil
end

--- @param buffer integer
--- @return vim.lsp.Client?
function M.client(buffer)
  return vim.lsp.get_clients({ name = M.name, bufnr = buffer })[1]
end

--- @param path string
--- @param filetype string
--- @return boolean
local function is_served(path, filetype)
  local names = shared_filetypes[filetype]
  return not names or vim.iter(names):any(function(name)
    return path:find(name) ~= nil
  end)
end

--- The server finds its workspace from the root: the nearest `ocl.toml`, else the repository.
--- @param buffer integer
--- @param attach fun(root: string?)
function M.choose_root(buffer, attach)
  local path = vim.fs.normalize(vim.api.nvim_buf_get_name(buffer))
  if path == '' or not is_served(path, vim.bo[buffer].filetype) then
    return
  end
  local cwd = vim.fn.getcwd()
  local folder = vim.fs.relpath(cwd, path) and cwd or vim.fs.dirname(path)
  attach(vim.fs.root(buffer, 'ocl.toml') or vim.fs.root(buffer, '.git') or folder)
end

--- Neovim only logs a missing program.
function M.warn_if_missing()
  local program = M.program()
  if program and vim.fn.executable(program) == 0 then
    vim.notify_once(('ocl: cannot run `%s`: %s'):format(program, M.install_advice), vim.log.levels.WARN)
  end
end

function M.restart()
  for _, client in ipairs(vim.lsp.get_clients({ name = M.name })) do
    client:stop()
    local stopped = vim.wait(2000, function()
      return vim.lsp.get_client_by_id(client.id) == nil
    end)
    if not stopped then
      client:stop(true)
    end
  end
  M.warn_if_missing()
  vim.cmd.doautoall('nvim.lsp.enable FileType')
end

return M
