-- `:OclTrace`: an invariant's evaluation, part by part, in a buffer.

local commands = require('ocl.commands')

local M = {}

--- @class ocl.Part
--- @field text string
--- @field value string?
--- @field location lsp.Location?
--- @field parts ocl.Part[]

--- @class ocl.Trace
--- @field error string?
--- @field subjects { name: string, holds: boolean }[]
--- @field leftOut integer
--- @field chosen integer
--- @field tree ocl.Part

--- What a line of the buffer stands for.
--- @alias ocl.Row { text: string, subject: string?, location: lsp.Location? }

local marks = vim.api.nvim_create_namespace('ocl.trace')

--- @type integer?
local last_buffer

--- @param part ocl.Part
--- @param depth integer
--- @param rows ocl.Row[]
local function add_part(part, depth, rows)
  local text = ('  '):rep(depth) .. part.text .. (part.value and ' → ' .. part.value or '')
  table.insert(rows, { text = text:gsub('\n', ' '), location = part.location })
  for _, inner in ipairs(part.parts) do
    add_part(inner, depth + 1, rows)
  end
end

--- @param trace ocl.Trace
--- @return ocl.Row[] rows
--- @return integer chosen The line of the object whose tree is shown.
local function rows_of(trace)
  local rows = {}
  for index, subject in ipairs(trace.subjects) do
    local verdict = subject.holds and 'holds' or 'fails'
    table.insert(rows, { text = ('%s for %s'):format(verdict, subject.name), subject = subject.name })
    if index == trace.chosen + 1 then
      add_part(trace.tree, 1, rows)
    end
  end
  if trace.leftOut > 0 then
    table.insert(rows, { text = ('and %d more objects'):format(trace.leftOut) })
  end
  return rows, trace.chosen + 1
end

local function clear_marks()
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    vim.api.nvim_buf_clear_namespace(buffer, marks, 0, -1)
  end
end

--- @param location lsp.Location?
--- @param encoding string
local function mark(location, encoding)
  clear_marks()
  local buffer = location and vim.uri_to_bufnr(location.uri)
  if not location or not vim.api.nvim_buf_is_loaded(buffer) then
    return
  end

  local item = vim.lsp.util.locations_to_items({ location }, encoding)[1]
  local start = { item.lnum - 1, item.col - 1 }
  local finish = { item.end_lnum - 1, item.end_col - 1 }
  vim.hl.range(buffer, marks, 'Search', start, finish)
end

--- @param rows ocl.Row[]
--- @return integer buffer
local function open(rows)
  if last_buffer and vim.api.nvim_buf_is_valid(last_buffer) then
    vim.api.nvim_buf_delete(last_buffer, {})
  end
  vim.cmd('botright 12new')
  last_buffer = vim.api.nvim_get_current_buf()

  local lines = vim.tbl_map(function(row)
    return row.text
  end, rows)
  vim.api.nvim_buf_set_lines(0, 0, -1, false, lines)
  vim.cmd('setlocal buftype=nofile bufhidden=wipe nomodifiable nowrap shiftwidth=2')
  vim.cmd('setlocal foldmethod=indent foldlevel=99 filetype=ocltrace')
  return last_buffer
end

--- @param params table Those of `ocl/trace`. Without a position, the cursor's counts.
function M.show(params)
  local source = vim.api.nvim_get_current_win()
  local encoding

  commands.request('ocl/trace', function(client)
    encoding = client.offset_encoding
    params = vim.tbl_extend('keep', params, vim.lsp.util.make_position_params(0, encoding))
    return params
  end, function(trace)
    if trace.error then
      return commands.fail('cannot evaluate: ' .. trace.error)
    end

    local rows, chosen = rows_of(trace)
    local buffer = open(rows)
    vim.fn.cursor(chosen, 1)
    vim.api.nvim_create_autocmd('BufLeave', { buffer = buffer, callback = clear_marks })
    vim.api.nvim_create_autocmd('CursorMoved', {
      buffer = buffer,
      callback = function()
        mark(rows[vim.fn.line('.')].location, encoding)
      end,
    })

    vim.keymap.set('n', '<CR>', function()
      local row = rows[vim.fn.line('.')]
      if not vim.api.nvim_win_is_valid(source) then
        return commands.fail("the invariant's window is closed")
      end
      if row.subject then
        vim.api.nvim_set_current_win(source)
        M.show(vim.tbl_extend('force', params, { subject = row.subject }))
      elseif row.location then
        vim.api.nvim_set_current_win(source)
        vim.lsp.util.show_document(row.location, encoding)
      end
    end, { buffer = buffer, desc = "Show this object's evaluation, or go to this part" })
  end)
end

return M
