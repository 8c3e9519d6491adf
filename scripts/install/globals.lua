---@meta
-- Tells an editor of the global that every scenario has. busbar itself does not load this file.
-- luacheck: globals sim

---@type busbar.Sim
sim = require("busbar.sim")
