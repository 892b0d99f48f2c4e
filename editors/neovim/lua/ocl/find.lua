-- `:OclFind`: asks for an example, and shows the objects, the conflict, or why there is no answer.

local commands = require('ocl.commands')
local server = require('ocl.server')

local M = {}

--- @class ocl.Found
--- @field title string
--- @field outcome 'found'|'none'|'unknown'
--- @field scripts string[]
--- @field conflict { message: string, location: lsp.Location? }[]
--- @field reason string?
--- @field timedOut boolean

local content_modified = -32801

--- @type { client: vim.lsp.Client, id: integer }?
local running

--- A name beside the source that no file or buffer has, so that `:write` loses nothing.
--- @param source string
--- @return string
local function free_name(source)
  local number = 1
  while true do
    local name = vim.fs.joinpath(vim.fs.dirname(source), ('example-%d.soil'):format(number))
    if not vim.uv.fs_stat(name) and vim.fn.bufexists(name) == 0 then
      return name
    end
    number = number + 1
  end
end

--- @param found ocl.Found
--- @param source string
local function show_objects(found, source)
  vim.cmd.split(vim.fn.fnameescape(free_name(source)))
  vim.api.nvim_buf_set_lines(0, 0, -1, false, vim.split(found.scripts[1], '\n', { trimempty = true }))
  vim.bo.modified = false

  local note = found.reason and ('; %s'):format(found.reason) or ''
  vim.notify(('ocl: %s; :write keeps it%s'):format(found.title, note))
end

--- @param found ocl.Found
--- @param encoding string
local function show_refusal(found, encoding)
  local verdict = found.outcome == 'none' and 'there is no %s' or 'no %s was found, but one may exist'
  local message = ('ocl: %s: %s'):format(verdict:format(found.title), found.reason)
  if found.timedOut then
    message = message .. ' (:OclFind 60 searches for a minute)'
  end

  local items = {}
  for _, part in ipairs(found.conflict) do
    local item = part.location and vim.lsp.util.locations_to_items({ part.location }, encoding)[1] or {}
    item.text = part.message
    table.insert(items, item)
  end
  if #items > 0 then
    vim.fn.setqflist({}, ' ', { title = found.title, items = items })
    vim.cmd('botright copen | wincmd p')
  end
  vim.notify(message, vim.log.levels.WARN)
end

function M.stop()
  if running then
    running.client:cancel_request(running.id)
    running = nil
    vim.notify('ocl: the search was stopped')
  end
end

--- @param params table Those of `ocl/find`. Without a position, the cursor's counts.
function M.find(params)
  local buffer = vim.api.nvim_get_current_buf()
  local client = server.client(buffer)
  if not client then
    return commands.fail('the server is not attached to this buffer: run :checkhealth ocl')
  end
  M.stop()

  params = vim.tbl_extend('keep', params, vim.lsp.util.make_position_params(0, client.offset_encoding))
  local search = { client = client }
  local is_sent, id = client:request('ocl/find', params, function(err, found)
    if running ~= search then
      return
    end
    running = nil

    if err and err.code == content_modified then
      vim.notify('ocl: the search ended, because the file changed')
    elseif not found then
      commands.fail(err and err.message or 'the server does not know this file')
    elseif found.outcome == 'found' then
      show_objects(found, vim.uri_to_fname(params.textDocument.uri))
    else
      show_refusal(found, client.offset_encoding)
    end
  end, buffer)
  if not is_sent then
    return commands.fail('the server is not running: run :OclRestart')
  end

  search.id = id
  running = search
  vim.defer_fn(function()
    if running == search then
      vim.notify('ocl: searching; :OclStop cancels')
    end
  end, 300)
end

--- @param command vim.api.keyset.create_user_command.command_args
function M.at_cursor(command)
  local seconds = tonumber(command.args)
  if command.args ~= '' and not seconds then
    return commands.fail(':OclFind takes a number of seconds, such as 30')
  end
  M.find({ seconds = seconds })
end

return M
