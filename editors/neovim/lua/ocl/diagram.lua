-- `:OclDiagram`: the server's diagram, drawn by Graphviz.

local commands = require('ocl.commands')

local M = {}

M.install_advice = 'install Graphviz, as with `apt install graphviz`, `brew install graphviz` '
  .. 'or `winget install graphviz`'

--- How many classes or objects are drawn at depth 1. Each further step doubles it.
local first_limit = 20

--- One file for each source, so that a viewer that watches it follows along.
--- @param source string
--- @return string
local function cached_picture(source)
  local folder = vim.fs.joinpath(vim.fn.stdpath('cache'), 'ocl', vim.fn.sha256(source):sub(1, 12))
  vim.fn.mkdir(folder, 'p')
  return vim.fs.joinpath(folder, vim.fs.basename(source) .. '.svg')
end

--- @param diagram table
--- @return string
local function extent(diagram)
  if diagram.around == nil or diagram.around == vim.NIL then
    return 'the ' .. diagram.kind
  end
  local boxes = vim.tbl_filter(function(node)
    return node.kind ~= 'association'
  end, diagram.nodes)
  local centre = diagram.around:gsub('.*::', '')
  return ('%d of %d %s, around %s,'):format(#boxes, diagram.total, diagram.kind, centre)
end

--- @param diagram table
--- @param picture string
--- @param should_open boolean
local function draw(diagram, picture, should_open)
  local format = picture:match('%.(%w+)$') or 'svg'
  local finished = vim.schedule_wrap(function(run)
    if run.code ~= 0 then
      return commands.fail('Graphviz failed: ' .. vim.trim(run.stderr))
    end

    local lines = { ('ocl: drew %s in %s'):format(extent(diagram), picture), unpack(diagram.problems) }
    if should_open then
      local _, failure = vim.ui.open(picture)
      lines[#lines + 1] = failure and 'no viewer was found, so open it yourself' or nil
    end
    vim.notify(table.concat(lines, '\n'))
  end)
  local command = { 'dot', '-T' .. format:lower(), '-o', picture }
  vim.system(command, { stdin = diagram.text, text = true }, finished)
end

--- The count is the depth of a large model's neighbourhood. With a file name, the picture is only written.
--- @param command vim.api.keyset.create_user_command.command_args
function M.show(command)
  if vim.fn.executable('dot') == 0 then
    return commands.fail('cannot run `dot`: ' .. M.install_advice)
  end

  local named = command.args ~= '' and vim.fn.fnamemodify(command.args, ':p') or nil
  if named and vim.uv.fs_stat(named) and not command.bang then
    return commands.fail(('%s exists: add ! to replace it'):format(command.args))
  end

  local source = vim.api.nvim_buf_get_name(0)
  local depth = math.max(command.count, 1)
  commands.request('ocl/diagram', function(client)
    local cursor = vim.lsp.util.make_position_params(0, client.offset_encoding)
    local limit = first_limit * 2 ^ math.min(depth - 1, 16)
    return vim.tbl_extend('error', cursor, { format = 'dot', depth = depth, limit = limit })
  end, function(diagram)
    if #diagram.nodes == 0 then
      return commands.fail(diagram.problems[1] or ('there are no %s to draw here'):format(diagram.kind))
    end
    draw(diagram, named or cached_picture(source), named == nil)
  end)
end

return M
