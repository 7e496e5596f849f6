-- Does what a user would, with the docs' keys, and writes what Neovim shows to seen.json.

local seen = {}

local function wait_for(what, look)
  assert(vim.wait(60000, function()
    seen[what] = look()
    return seen[what] ~= nil
  end, 50), "never saw: " .. what)
end

local function first_diagnostic()
  local first = vim.diagnostic.get(0)[1]
  return first and { line = first.lnum + 1, message = first.message }
end

local function press(keys)
  vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes(keys, true, false, true), "tx", false)
end

local function floating_text()
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    if vim.api.nvim_win_get_config(window).relative ~= "" then
      local lines = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, false)
      return table.concat(lines, "\n")
    end
  end
end

local function session()
  vim.cmd("edit main.pq")
  wait_for("diagnostic", first_diagnostic)
  vim.cmd("%substitute/gatecount: 1/gatecount: 2/")
  wait_for("mended", function() return #vim.diagnostic.get(0) == 0 or nil end)
  if vim.lsp.inlay_hint then
    wait_for("hint", function()
      local first = vim.lsp.inlay_hint.get({ bufnr = 0 })[1]
      return first and first.inlay_hint.label
    end)
  end
  press("G$K")
  wait_for("hover", floating_text)
  press("G0ftgd")
  wait_for("definition", function()
    local name = vim.fn.expand("%:t")
    return name ~= "main.pq" and { file = name, text = vim.fn.getline(".") } or nil
  end)
  vim.cmd("edit pairs.py")
  wait_for("python", first_diagnostic)
end

local succeeded, problem = pcall(session)
seen.problem = not succeeded and problem or nil
vim.fn.writefile({ vim.fn.json_encode(seen) }, "seen.json")
vim.cmd("quitall!")
