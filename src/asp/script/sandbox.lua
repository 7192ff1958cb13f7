-- Prepares the standard library for a stranger's code. What is closed here has no other reference.

---@type boolean, boolean, (fun(): boolean), fun(text: string)
local is_open, is_hosted, is_halted, write = ...

local error, load, pairs, rawget, rawset, setmetatable, tostring, type, xpcall =
  error, load, pairs, rawget, rawset, setmetatable, tostring, type, xpcall
local concat, pack, rep = table.concat, table.pack, string.rep

math.randomseed(0)

---@type fun(...: any)
function print(...)
  local texts = pack(...)
  for index = 1, texts.n do texts[index] = tostring(texts[index]) end
  write(concat(texts, "\t") .. "\n")
end

-- Whatever catches errors passes its results through here, so that a halt cannot be caught.
---@type fun(...: any): ...
local function unless_halted(...)
  if is_halted() then error("halted", 0) end
  return ...
end

for name, library in pairs({ pcall = _G, resume = coroutine, close = coroutine }) do
  local catch = library[name]
  library[name] = function(...) return unless_halted(catch(...)) end
end

-- No hook could stop the handler of an error that a hook raised, so a halt skips the handler.
---@type fun(body: function, handler: function, ...: any): boolean, ...
function _G.xpcall(body, handler, ...)
  return unless_halted(xpcall(body, function(cause) return is_halted() or handler(cause) end, ...))
end

if is_open then
  io.output(io.stderr)
  if is_hosted then
    function os.exit() error("a script cannot end the program in which it runs", 0) end
  end
  return
end

---@type fun(what: string): fun()
local function closed(what)
  return function() error(what .. " is closed to scripts unless `--lua-io` is given", 0) end
end

local KEPT = { time = true, clock = true, date = true, difftime = true }
for name in pairs(os) do
  if not KEPT[name] then os[name] = closed("`os." .. name .. "`") end
end
dofile, loadfile = closed("`dofile`"), closed("`loadfile`")

local modules = { _G = _G }
for _, name in pairs({ "io", "debug", "package" }) do
  local refuse = function(_, key) closed("`" .. name .. "." .. tostring(key) .. "`")() end
  _G[name] = setmetatable({}, { __index = refuse })
end
for name in ("clingo coroutine debug io math os package string table utf8"):gmatch("%S+") do
  modules[name] = _G[name]
end

---@type fun(name: string): table
function require(name) return modules[name] or closed("the module `" .. tostring(name) .. "`")() end

---@type fun(chunk: string|function, name: string?, mode: string?, ...: table): function?, string?
function _G.load(chunk, name, mode, ...)
  if type(chunk) == "string" and chunk:byte() == 27 then closed("loading bytecode")() end
  return unless_halted(load(chunk, name, "t", ...))
end

-- No hook could stop a finalizer either. Hiding `__gc` here keeps Lua from registering one.
---@type fun(object: table, metatable: table?): table
function _G.setmetatable(object, metatable)
  local finalizer = type(metatable) == "table" and rawget(metatable, "__gc")
  if not finalizer then return setmetatable(object, metatable) end
  rawset(metatable, "__gc", nil)
  setmetatable(object, metatable)
  rawset(metatable, "__gc", finalizer)
  return object
end

-- Repeating the empty string takes time but no memory, so the memory limit would not stop it.
---@type fun(text: string, count: integer, separator: string?): string
function string.rep(text, count, separator)
  return text == "" and (separator or "") == "" and "" or rep(text, count, separator)
end
