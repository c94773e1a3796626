-- Run by neovim.rs, with examples/inseparable.msyn open and the manual's set-up loaded.

local function wait(what, done)
  assert(vim.wait(60000, done, 20), "no " .. what)
end

local function floating_text()
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    if vim.api.nvim_win_get_config(window).relative ~= "" then
      return table.concat(vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, false), "\n")
    end
  end
end

local ok, failure = pcall(function()
  wait("diagnostic", function() return #vim.diagnostic.get(0) == 1 end)
  local found = vim.diagnostic.get(0)[1]
  assert(found.message:find("`left` and `right` always get the same marking", 1, true), found.message)

  vim.api.nvim_win_set_cursor(0, { found.lnum + 1, found.col })
  vim.lsp.buf.hover()
  wait("hover", floating_text)
  assert(floating_text():find("Inseparable from", 1, true), floating_text())

  vim.ui.select = function(items, _, choose) choose(items[1], 1) end
  vim.lsp.buf.code_action()
  wait("fix", function() return vim.bo.modified and #vim.diagnostic.get(0) == 0 end)
  vim.cmd("silent write")
end)
io.stderr:write(ok and "" or tostring(failure))
vim.cmd(ok and "qall!" or "cquit")
