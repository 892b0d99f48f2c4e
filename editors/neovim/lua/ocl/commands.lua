-- `:OclEvaluate` and `:OclStatus`, and the way that every command asks the server.

local server = require('ocl.server')

local M = {}

--- @param message string
function M.fail(message)
  vim.notify('ocl: ' .. message, vim.log.levels.ERROR)
end

--- @param method string
--- @param make_params fun(client: vim.lsp.Client): table
--- @param on_result fun(result: table)
function M.request(method, make_params, on_result)
  -- Given 0 for the buffer, Neovim sends the request ahead of the latest edits.
  local buffer = vim.api.nvim_get_current_buf()
  local client = server.client(buffer)
  if not client then
    return M.fail('the server is not attached to this buffer: run :checkhealth ocl')
  end
  client:request(method, make_params(client), function(err, result)
    if result then
      on_result(result)
    else
      M.fail(err and err.message or 'the server does not know this file')
    end
  end, buffer)
end

--- The last visual selection if the command's range came from it, else the range's whole lines.
--- @param command vim.api.keyset.create_user_command.command_args
--- @param encoding string
--- @return lsp.Range
local function selected_range(command, encoding)
  local first, last = vim.api.nvim_buf_get_mark(0, '<'), vim.api.nvim_buf_get_mark(0, '>')
  local from_selection = command.range == 2 and first[1] == command.line1 and last[1] == command.line2
  local last_line = vim.fn.getline(command.line2)
  local start_byte, end_byte = 0, #last_line
  if from_selection and vim.fn.visualmode() == 'v' then
    start_byte = first[2]
    if last[2] < #last_line then
      local included = vim.o.selection == 'exclusive' and 0 or 1 + vim.str_utf_end(last_line, last[2] + 1)
      end_byte = last[2] + included
    end
  end
  local function position(line, byte)
    return { line = line - 1, character = vim.str_utfindex(vim.fn.getline(line), encoding, byte, false) }
  end
  return { start = position(command.line1, start_byte), ['end'] = position(command.line2, end_byte) }
end

--- @param command vim.api.keyset.create_user_command.command_args
function M.evaluate(command)
  M.request('workspace/executeCommand', function(client)
    local selection = { uri = vim.uri_from_bufnr(0), range = selected_range(command, client.offset_encoding) }
    selection.expression = command.args ~= '' and command.args or nil
    if selection.expression and command.range == 0 then
      local cursor = vim.lsp.util.make_position_params(0, client.offset_encoding).position
      selection.range = { start = cursor, ['end'] = cursor }
    end
    return { command = 'ocl.evaluate', arguments = { selection } }
  end, function(result)
    if result.error then
      M.fail('cannot evaluate: ' .. result.error)
    else
      vim.notify(('%s : %s'):format(result.value, result.type))
    end
  end)
end

--- A key that the user has mapped stays as it is.
--- @param buffer integer
function M.map_keys(buffer)
  if vim.g.ocl_keys == false or not server.client(buffer) then
    return
  end

  for mode, keys in pairs({ n = ':OclEvaluate ', x = ':OclEvaluate<CR>' }) do
    local is_free = vim.api.nvim_buf_call(buffer, function()
      return vim.fn.maparg('<LocalLeader>e', mode) == ''
    end)
    if is_free then
      vim.keymap.set(mode, '<LocalLeader>e', keys, { buffer = buffer, desc = 'Evaluate OCL' })
    end
  end
end

function M.status()
  M.request('ocl/status', function()
    return { textDocument = vim.lsp.util.make_text_document_params(0) }
  end, function(status)
    local models = vim.tbl_map(function(uri)
      return vim.fn.fnamemodify(vim.uri_to_fname(uri), ':~:.')
    end, status.models)
    local parts = { status.dialect, #models > 0 and table.concat(models, ', ') or 'no model' }
    if (status.unchecked or 0) > 0 then
      table.insert(parts, ('%d unchecked'):format(status.unchecked))
    end
    vim.notify(table.concat(parts, ' · '))
  end)
end

return M
