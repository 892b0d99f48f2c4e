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

  test('a lens completes the objects of a snapshot', function()
    editor.open('monday.soil')
    editor.press('Go!create lone : Bike<Esc>gg')
    run_lens('Complete these objects')
    editor.shows(editor.text, "!lone.serial := '")
    editor.equal(vim.fn.expand('%:t'), 'example-1.soil')
  end)

  test('a search that runs out of time says how to go on, and :OclStop ends a long one', function()
    editor.open('quay/loft.use')
    editor.move_to('class Loft')
    vim.cmd('OclFind 0.2')
    editor.shows(editor.notifications, ':OclFind 60 searches for a minute')

    local function is_searching()
      return vim.iter(vim.tbl_values(editor.client().requests)):any(function(request)
        return request.method == 'ocl/find'
      end)
    end
    vim.cmd('OclFind 600')
    vim.wait(500)
    editor.equal(is_searching(), true)

    vim.cmd.OclStop()
    editor.shows(editor.notifications, 'the search was stopped')
    editor.eventually(is_searching, false)
  end)
end
