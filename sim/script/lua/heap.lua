-- A binary heap of things that fall due. Those due together leave in the order they came.

---@class busbar.Heap
---@field private pushes integer
local Heap = {}
Heap.__index = Heap

---@return busbar.Heap
function Heap.new()
  return setmetatable({ pushes = 0 }, Heap)
end

local function before(a, b)
  return a.at < b.at or (a.at == b.at and a.order < b.order)
end

---@param entry { at: integer }
function Heap:push(entry)
  self.pushes = self.pushes + 1
  entry.order = self.pushes
  local place = #self + 1
  while place > 1 and before(entry, self[place // 2]) do
    self[place] = self[place // 2]
    place = place // 2
  end
  self[place] = entry
end

---@return table
function Heap:pop()
  local first, last = self[1], table.remove(self)
  local place, size = 1, #self
  while 2 * place <= size do
    local child = 2 * place
    if child < size and before(self[child + 1], self[child]) then
      child = child + 1
    end
    if not before(self[child], last) then
      break
    end
    self[place] = self[child]
    place = child
  end
  if size > 0 then
    self[place] = last
  end
  return first
end

return Heap
