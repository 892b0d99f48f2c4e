-- The server's features, through Neovim's own mappings and commands.

local editor = require('editor')

local function floating_text()
  local window = vim.b.lsp_floating_preview
  return window and editor.text(vim.api.nvim_win_get_buf(window)) or ''
end

local function current_file()
  return vim.fn.expand('%:t')
end

--- Those that show a result.
local function lenses()
  local results = vim.tbl_filter(function(lens)
    return lens.command.command ~= 'ocl.find'
  end, vim.lsp.codelens.get(0))
  return vim.tbl_map(function(lens)
    return lens.command.title
  end, results)
end

return function(test)
  test('an error appears and clears as one types', function()
    editor.open('rental.ocl')
    editor.move_to('charge')
    editor.press("ciwchrage<Esc>^f:a 'é😀' <lt>> '' and<Esc>")
    editor.eventually(editor.errors, { 'unknown-property chrage' })
    editor.move_to('chrage')
    editor.press('ciwcharge<Esc>')
    editor.eventually(editor.errors, {})
  end)

  test("hover shows a navigation's type", function()
    editor.open('rental.ocl')
    editor.move_to('charge')
    editor.press('K')
    editor.shows(floating_text, 'charge : Bag(Integer)')
    editor.shows(floating_text, 'harbour: Bag{35, 80}')
  end)

  test('hover explains a keyword', function()
    editor.open('rental.ocl')
    editor.move_to('inv')
    editor.press('K')
    editor.shows(floating_text, 'An invariant')
  end)

  test('definition jumps into the .ecore file', function()
    editor.open('rental.ocl')
    editor.move_to('charge')
    editor.press('<C-]>')
    editor.eventually(current_file, 'rental.ecore')
    editor.equal({ vim.fn.expand('<cword>'), vim.bo.filetype }, { 'charge', 'xml' })
  end)

  test('definition opens the built-in library', function()
    editor.open('rental.ocl')
    editor.move_to('exists')
    vim.lsp.buf.definition()
    editor.eventually(current_file, 'standard-library.ocllib')
    editor.equal({ vim.fn.expand('<cword>'), vim.bo.filetype }, { 'exists', 'ocl' })
  end)

  test('-> offers the operations of that collection', function()
    editor.open('rental.ocl')
    editor.press('Goinv: station.bikes-> <Esc>')
    local params = vim.lsp.util.make_position_params(0, editor.client().offset_encoding)
    local result = editor.client():request_sync('textDocument/completion', params, 20000, 0).result
    local offered = {}
    for _, item in ipairs(result.items or result) do
      offered[item.label:match('^%w*')] = true
    end
    editor.equal({ offered.forAll, offered.symmetricDifference }, { true, true })
    editor.equal({ offered.first, offered.charge }, {})
  end)

  test('rename changes the constraints and the model', function()
    editor.open('rental.ocl')
    editor.move_to('docks')
    vim.lsp.buf.rename('slots')
    editor.shows(editor.text, 'size() <= slots')
    editor.shows(function()
      return editor.text(vim.fn.bufnr('rental.ecore'))
    end, 'name="slots"')
  end)

  test('a quick fix corrects a name', function()
    editor.open('rental.ocl')
    editor.move_to('charge')
    editor.press('ciwchrage<Esc>b')
    editor.eventually(editor.errors, { 'unknown-property chrage' })
    vim.lsp.buf.code_action({
      apply = true,
      filter = function(action)
        return action.title:find('charge') ~= nil
      end,
    })
    editor.shows(editor.text, 'self.bikes.charge->')
  end)

  test('formatting restores the layout', function()
    editor.open('rental.ocl')
    local formatted = editor.text()
    vim.cmd([[%substitute/ <= /<=/ | %substitute/^  inv/      inv/]])
    vim.lsp.buf.format({ timeout_ms = 20000 })
    editor.equal(editor.text(), formatted)
  end)

  test('code lenses follow an edit', function()
    editor.open('rental.ocl')
    editor.eventually(lenses, { 'holds for 1 object', 'holds for 1 object', 'holds for 2 objects' })
    vim.cmd([[%substitute/>= 50/>= 90/]])
    editor.eventually(lenses, { 'holds for 1 object', 'fails for harbour', 'holds for 2 objects' })
  end)

  test(':OclEvaluate shows the value of the selection', function()
    editor.open('rental.ocl')
    editor.press("Goinv: 'é'.concat('😀') <lt>> ''<Esc>0f'vf):OclEvaluate<CR>")
    editor.shows(editor.notifications, "'é😀' : String")
  end)

  test(':OclStatus shows the dialect and the model', function()
    editor.open('rental.ocl')
    vim.cmd.OclStatus()
    editor.shows(editor.notifications, 'ocl2 · rental.ecore')
  end)

  test('a model that changes on disk updates the errors', function()
    editor.open('rental.ocl')
    local model = vim.fn.readfile('rental.ecore')
    local changed = table.concat(model, '\n'):gsub('"docks"', '"slots"')
    vim.fn.writefile(vim.split(changed, '\n'), 'rental.ecore')
    local noticed, failure = pcall(editor.eventually, function()
      return vim.list_contains(editor.errors(), 'unknown-name docks')
    end, true)
    vim.fn.writefile(model, 'rental.ecore')
    assert(noticed, failure)
    editor.eventually(editor.errors, {})
  end)
end
