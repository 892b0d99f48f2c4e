-- The evaluation of an invariant, typed expressions, and typing.

local editor = require('editor')

return function(test)
  test('a buffer shows the value of every part, for one object at a time', function()
    editor.open('rental.ocl')
    editor.move_to('serial')
    vim.cmd('OclTrace')
    editor.shows(editor.text, "holds for red\n  serial.size() = 4 → true\n    serial.size() → 4")

    editor.press('G<CR>')
    editor.shows(editor.text, "serial → 'B-02'")
    editor.move_to('B-02')
    vim.cmd.doautocmd('CursorMoved')
    local namespace = vim.api.nvim_get_namespaces()['ocl.trace']
    editor.equal(#vim.api.nvim_buf_get_extmarks(vim.fn.bufnr('rental.ocl'), namespace, 0, -1, {}), 1)
    editor.press('<CR>')
    editor.equal({ vim.fn.expand('%:t'), vim.fn.expand('<cword>') }, { 'rental.ocl', 'serial' })
  end)

  test('an expression is evaluated in the context at the cursor, and a key evaluates a selection', function()
    editor.open('rental.ocl')
    editor.move_to('serial')
    vim.cmd('OclEvaluate charge + 1')
    editor.shows(editor.notifications, 'red: 81; blue: 36')

    editor.press('ve\\e')
    editor.shows(editor.notifications, "red: 'B-01'")
  end)

  test('a selection inside an Ecore file is evaluated, and its object is named', function()
    editor.open('quay/quay.ecore')
    editor.move_to('berths &lt;')
    editor.press('vf3\\e')
    editor.shows(editor.notifications, 'north: false : Boolean')
  end)

  test('completion keeps only what matches the typed letters', function()
    editor.open('rental.ocl')
    vim.bo.omnifunc = 'v:lua.vim.lsp.omnifunc'
    vim.keymap.set('i', '<F2>', function()
      vim.wait(20000, function()
        return #vim.fn.complete_info().items > 0
      end, 20)
    end, { buffer = true })
    editor.press('Goinv: self.sta<C-x><C-o><F2><Esc>')
    editor.equal(vim.trim(vim.fn.getline('$')), 'inv: self.station')
  end)

  test('constraints of two lines stay in line', function()
    vim.cmd.edit('new.ocl')
    editor.press('icontext Bike::ride()<CR>pre a:<CR>true<CR>post b:<CR>true<CR>post:<CR>true')
    local expected = 'context Bike::ride()\n  pre a:\n    true\n  post b:\n    true\n  post:\n    true'
    editor.equal(editor.text(), expected)
  end)
end
