if vim.b.did_indent then
  return
end
vim.b.did_indent = true

vim.bo.indentexpr = "v:lua.require'ocl.indent'.of_line(v:lnum)"
vim.bo.indentkeys = '0),0},!^F,o,O,0=else,0=endif,0=operations,0=constraints,0=context ,0=inv ,0=inv:,0=end'
  .. ',0=pre ,0=pre:,0=post ,0=post:,0=def ,0=def:,0=body:,0=init:,0=derive:'
vim.b.undo_indent = 'setlocal indentexpr< indentkeys<'
