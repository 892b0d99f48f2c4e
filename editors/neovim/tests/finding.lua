-- Examples, counterexamples and conflicts.

local editor = require('editor')

--- Runs the code lens with this title on the cursor's line.
local function run_lens(title)
  editor.eventually(function()
    return vim.iter(vim.lsp.codelens.get(0)):any(function(lens)
      return lens.command.title == title and lens.range.start.line == vim.fn.line('.') - 1
    end)
  end, true)
  vim.ui.select = function(options, _, choose)
    choose(vim.iter(options):find(function(option)
      return option.lens.command.title == title
    end))
  end
  vim.lsp.codelens.run()
end

return function(test)
  test('a lens opens a counterexample as a script', function()
    editor.open('rental.ocl')
    editor.move_to('labelled')
    run_lens('Counterexample')
    editor.shows(editor.text, 'Bike::labelled fails')
    editor.equal({ vim.fn.expand('%:t'), vim.bo.filetype }, { 'example-1.soil', 'soil' })
  end)

  test('a conflict is listed at its places', function()
    editor.open('rental.ocl')
    editor.press('Goinv long: serial.size() = 5<Esc>')
    editor.move_to('Bike')
    vim.cmd('OclFind 15')
    editor.shows(editor.notifications, 'there is no example of rental::Bike')

    local lines = vim.tbl_map(function(item)
      return item.lnum
    end, vim.fn.getqflist())
    editor.equal({ vim.list_contains(lines, 8), vim.list_contains(lines, 9) }, { true, true })
    vim.cmd.cclose()
  end)
end
