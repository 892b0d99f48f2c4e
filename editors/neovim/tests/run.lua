-- Runs the plugin's tests in a copy of editors/test-project. Start it with `cargo xtask test-editors neovim`.

package.path = vim.fs.dirname(arg[0]) .. '/?.lua;' .. package.path
local editor = require('editor')

local passed, failed = 0, 0
for _, suite in ipairs({ 'buffers', 'diagrams', 'features', 'finding', 'tracing', 'lifecycle' }) do
  require(suite)(function(name, body)
    local ok, failure = xpcall(body, debug.traceback)
    io.write(ok and 'ok      ' or 'FAILED  ', name, '\n', ok and '' or failure .. '\n')
    passed, failed = passed + (ok and 1 or 0), failed + (ok and 0 or 1)
    editor.reset()
  end)
end
io.write(('neovim: %d passed, %d failed\n'):format(passed, failed))
vim.cmd(failed == 0 and 'qall!' or 'cquit 1')
