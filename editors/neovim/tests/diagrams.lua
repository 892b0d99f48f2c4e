-- `:OclDiagram`, with the real Graphviz and a stand-in for the system's viewer.

local editor = require('editor')

--- Runs the command, and returns the picture that it opens.
--- @param command string
--- @return string
local function opened_by(command)
  local open, picture = vim.ui.open, ''
  vim.ui.open = function(path)
    picture = table.concat(vim.fn.readfile(path), '\n')
  end
  vim.cmd(command)
  local shown, failure = pcall(editor.shows, function()
    return picture
  end, '</svg>')
  vim.ui.open = open
  assert(shown, ('%s\n%s'):format(failure, editor.notifications()))
  return picture
end

--- @param picture string
--- @param text string
--- @return boolean
local function holds(picture, text)
  return picture:find(text, 1, true) ~= nil
end

return function(test)
  test(':OclDiagram opens a picture of the unsaved classes', function()
    editor.open('rental.ocl')
    editor.press('Goclass Helmet attributes size : Integer end<Esc>')
    local picture = opened_by('OclDiagram')
    for _, text in ipairs({ 'Station', 'bikes', 'charge : Integer', 'Helmet' }) do
      assert(holds(picture, text), text)
    end
  end)

  test(':OclDiagram shows the neighbourhood in a large model, and a count widens it', function()
    local lines = { 'model Chain', 'class Link0 end' }
    for number = 1, 50 do
      table.insert(lines, ('class Link%d < Link%d end'):format(number, number - 1))
    end
    editor.open('chain.use')
    vim.api.nvim_buf_set_lines(0, 0, -1, false, lines)
    editor.move_to('Link30 <')

    assert(not holds(opened_by('OclDiagram'), 'Link32'))
    editor.shows(editor.notifications, 'drew 3 of 53 classes, around Link30')
    assert(holds(opened_by('2OclDiagram'), 'Link32'))
  end)

  test(':OclDiagram writes a named file, but replaces none unasked', function()
    local picture = vim.fn.tempname() .. '.png'
    editor.open('rental.ocl')
    vim.cmd.OclDiagram(picture)
    editor.shows(editor.notifications, 'drew the classes in ' .. picture)
    editor.equal(vim.fn.readblob(picture, 1, 3), 'PNG')

    vim.cmd.OclDiagram(picture)
    editor.shows(editor.notifications, 'exists: add ! to replace it')
  end)

  test(':OclDiagram says how to get Graphviz', function()
    editor.open('rental.ocl')
    local path = vim.env.PATH
    vim.env.PATH = ''
    vim.cmd.OclDiagram()
    vim.env.PATH = path
    editor.shows(editor.notifications, 'apt install graphviz')
  end)
end
