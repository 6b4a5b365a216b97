-- Reading and updating the card's files through the handset (TS 27.007 8.18).
local files = require "card.files"

local access = {}

local READ_BINARY, READ_RECORD, GET_RESPONSE = 176, 178, 192
local UPDATE_BINARY, UPDATE_RECORD = 214, 220
local ABSOLUTE = 4
-- Octets of a transparent file in one command
local PIECE = 200

---What one command reads or updates: a record, or a piece of a transparent file.
---@class CardPart
---@field name string a key of card/files.lua
---@field record integer?
---@field offset integer?
---@field length integer 0 for all that there is

---@class CardAnswer
---@field text string the handset's answer, or why there is none
---@field sw1 integer?
---@field sw2 integer?
---@field data string? in hexadecimal, if the card has done it

---@return CardAnswer
local function command(handset, action, name, arguments)
  arguments.file = files[name].id
  local text, problem = handset:try(action, arguments)
  local sw1, sw2, data = (text or ""):match('%+CRSM: *(%d%d?%d?), *(%d%d?%d?),? *"?(%x*)')
  local answer = { text = text or problem, sw1 = tonumber(sw1), sw2 = tonumber(sw2) }
  answer.data = (answer.sw1 == 144 or answer.sw1 == 145) and data:lower() or nil
  return answer
end

local function address(part, instruction, length)
  local offset = part.offset or 0
  return {
    instruction = instruction,
    p1 = part.record or offset >> 8,
    p2 = part.record and ABSOLUTE or offset & 0xff,
    length = length,
  }
end

---From a SIM (TS 51.011 9.4.4) or from a USIM (TS 102 221 10.2.1.5.3).
---@param answer CardAnswer
---@return boolean
function access.is_not_found(answer)
  return answer.sw1 == 148 and answer.sw2 == 4 or answer.sw1 == 106 and answer.sw2 == 130
end

---A USIM's file control parameters (TS 102 221 11.1.1.3), or a SIM's response (TS 51.011 9.2.1).
---@return integer? size
---@return integer? record_length
local function read_sizes(hex)
  local function number(at, count)
    return #hex >= 2 * (at + count) and tonumber(hex:sub(2 * at + 1, 2 * (at + count)), 16) or nil
  end
  if number(0, 1) ~= 0x62 then
    return number(2, 2), number(14, 1)
  end
  local size, record_length
  local at = number(1, 1) == 0x81 and 3 or 2
  while number(at, 2) do
    local tag, length = number(at, 1), number(at + 1, 1)
    if tag == 0x80 and length == 2 then
      size = number(at + 2, 2)
    elseif tag == 0x82 and length == 5 then
      record_length = number(at + 5, 1)
    end
    at = at + 2 + length
  end
  return size, record_length
end

---The parts that make up a transparent file, or one record. Some modems refuse to read without a
---length, so the card is asked for it. If it does not say, the length stays 0.
---@param handset Handset
---@param name string
---@param record integer?
---@return CardPart[]
function access.parts(handset, name, record)
  local status = not handset:is_operators("read_card_status")
    and command(handset, "read_card_status", name, { instruction = GET_RESPONSE }).data
  local size, record_length = read_sizes(status or "")
  if record or not size or size == 0 then
    return { { name = name, record = record, length = record and record_length or 0 } }
  end
  local parts = {}
  for offset = 0, size - 1, PIECE do
    parts[#parts + 1] = { name = name, offset = offset, length = math.min(PIECE, size - offset) }
  end
  return parts
end

---@param handset Handset
---@param part CardPart
---@return CardAnswer
function access.read(handset, part)
  local function read(length)
    local instruction = part.record and READ_RECORD or READ_BINARY
    return command(handset, "read_card", part.name, address(part, instruction, length))
  end
  local answer = read(part.length)
  -- "Wrong length", with the right one
  if (answer.sw1 == 103 or answer.sw1 == 108) and answer.sw2 > 0 then
    answer = read(answer.sw2)
  end
  -- A command of the user's own may read on to the file's end.
  if answer.data and part.length > 0 then
    answer.data = answer.data:sub(1, 2 * part.length)
  end
  return answer
end

---@param handset Handset
---@param part CardPart
---@param data string
---@return CardAnswer
function access.update(handset, part, data)
  local arguments = address(part, part.record and UPDATE_RECORD or UPDATE_BINARY, #data // 2)
  arguments.data = data
  return command(handset, "write_card", part.name, arguments)
end

---As "EF FDN (6f3b) record 2"
---@param part CardPart
---@return string
function access.describe(part)
  local place = part.record and " record " .. part.record
    or (part.offset or 0) > 0 and " from octet " .. part.offset
    or ""
  return ("EF %s (%04x)%s"):format(part.name:upper(), files[part.name].id, place)
end

return access
