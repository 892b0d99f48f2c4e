-- File types for constraints, models and object scripts.

--- A comment, a `!` statement or the opening of a model. No Windows batch file starts with one.
local script_starts = { '^%s*%-%-', '^%s*!+%s*[%w_]+[%s.]', '^%s*open%s.*%.use%f[%W]' }

--- Leaves any other `.cmd` file to Neovim's own detection.
--- @param buffer integer?
--- @return string?
local function detect_object_script(_, buffer)
  local text = buffer and table.concat(vim.api.nvim_buf_get_lines(buffer, 0, 20, false), '\n') or ''
  local first_line = text:match('%S[^\n]*') or ''
  for _, start in ipairs(script_starts) do
    if (first_line .. '\n'):find(start) then
      return 'soil'
    end
  end
end

vim.filetype.add({
  extension = {
    ecore = 'xml',
    emx = 'xml',
    iuml = 'plantuml',
    ocl = 'ocl',
    oclinecore = 'oclinecore',
    ocllib = 'ocl',
    plantuml = 'plantuml',
    pu = 'plantuml',
    puml = 'plantuml',
    soil = 'soil',
    uml = 'xml',
    use = 'use',
  },
  pattern = {
    ['.*%.cmd'] = detect_object_script,
  },
})
