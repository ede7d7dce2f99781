"""The layout of keys in Redis, and the Lua scripts that change several of them in one step.

Only cached values carry a Redis expiry, because a `volatile` policy may evict whatever has one. Records and
leases that expire have their deadline in a sorted set instead, and are swept away once it has passed.
"""

NAMESPACE = "copula-risk:1"  # the number is the version of this layout of keys
CACHE, LEASE, RECORD, LOG, LOG_START = (
    f"{NAMESPACE}:{kind}:" for kind in ("cache", "lease", "record", "log", "log-start")
)
INDEX = f"{NAMESPACE}:index"  # the keys of lasting records, sorted, since SCAN would walk the cache too
EXPIRING_INDEX = f"{NAMESPACE}:expiring"  # the same for records that expire
DEADLINES = f"{NAMESPACE}:deadlines"  # of those records, and of leases, in milliseconds since 1970
CACHE_DEADLINES = f"{NAMESPACE}:cache-deadlines"  # so the first is the least recently used
CACHE_SIZES = f"{NAMESPACE}:cache-sizes"  # by key, and their sum under `total`
ADOPTION_CURSOR = f"{NAMESPACE}:adoption-cursor"

CONFLICT, FULL = -1, -2

# Redis refuses a script for lack of memory only at its first write, and never refuses a deletion.
IGNORE_MAXMEMORY = f"redis.call('DEL', '{NAMESPACE}:nothing')\n"

_CLOCK = f"""
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
local function live(key)
    local deadline = redis.call('ZSCORE', '{DEADLINES}', key)
    return not deadline or tonumber(deadline) > now
end
local function unlist(key)
    redis.call('ZREM', '{DEADLINES}', key)
    redis.call('ZREM', '{EXPIRING_INDEX}', key)
end
"""
_MEMORY = f"""
local function cache_size(key) return tonumber(redis.call('HGET', '{CACHE_SIZES}', key) or 0) end
local function memory()  -- what counts against the capacity, and the capacity, which is 0 if there is none
    local info = redis.pcall('INFO', 'memory')
    if type(info) ~= 'string' then return 0, 0 end
    local function field(name) return tonumber(string.match(info, '\\n' .. name .. ':(%d+)') or 0) end
    local capacity, setting = field('maxmemory'), tonumber(ARGV[1])
    if setting > 0 and (capacity == 0 or setting < capacity) then capacity = setting end
    return field('used_memory') - field('mem_not_counted_for_evict'), capacity
end
local function uncache(key)
    redis.call('DEL', key)
    redis.call('ZREM', '{CACHE_DEADLINES}', key)
    redis.call('HINCRBY', '{CACHE_SIZES}', 'total', 0 - cache_size(key))
    redis.call('HDEL', '{CACHE_SIZES}', key)
end
local function list_cached(key, deadline)
    local size = redis.call('STRLEN', key)
    redis.call('HINCRBY', '{CACHE_SIZES}', 'total', size - cache_size(key))
    redis.call('HSET', '{CACHE_SIZES}', key, size)
    redis.call('ZADD', '{CACHE_DEADLINES}', deadline, key)
end
-- The cache leaves a tenth of the capacity free, so that records never wait for Redis to evict it.
local function evict()
    while true do
        local used, capacity = memory()
        local oldest = redis.call('ZRANGE', '{CACHE_DEADLINES}', 0, 0)[1]
        if capacity == 0 or used <= 0.9 * capacity or not oldest then return end
        -- The newest stays while there is any room: a book may be about to be given that model.
        if used <= 0.97 * capacity and redis.call('ZCARD', '{CACHE_DEADLINES}') == 1 then return end
        uncache(oldest)
    end
end
"""
# Every script that includes _MEMORY takes the setting STORE_BYTES, or 0, as ARGV[1].

USAGE = f"""{_MEMORY}
local used, capacity = memory()
return {{math.max(used - cache_size('total'), 0), capacity}}
"""
# ARGV: milliseconds, the value.
CACHE_VALUE = f"""{IGNORE_MAXMEMORY}{_CLOCK}{_MEMORY}
redis.call('SET', KEYS[1], ARGV[3], 'PX', ARGV[2])
list_cached(KEYS[1], now + ARGV[2])
evict()
return redis.call('EXISTS', KEYS[1])
"""
# ARGV: milliseconds.
RENEW_CACHED = f"""{IGNORE_MAXMEMORY}{_CLOCK}
redis.call('ZADD', '{CACHE_DEADLINES}', 'XX', now + ARGV[1], KEYS[1])
"""
# ARGV: the holder, milliseconds.
ACQUIRE = f"""{IGNORE_MAXMEMORY}{_CLOCK}
local holder = redis.call('GET', KEYS[1])
if holder and holder ~= ARGV[1] and live(KEYS[1]) then return 0 end
redis.call('SET', KEYS[1], ARGV[1])
redis.call('ZADD', '{DEADLINES}', now + ARGV[2], KEYS[1])
return 1
"""
RELEASE = f"""
if redis.call('GET', KEYS[1]) == ARGV[1] then
    redis.call('DEL', KEYS[1])
    redis.call('ZREM', '{DEADLINES}', KEYS[1])
end
"""
EXPIRED = f"""{_CLOCK}
local expired = {{}}
for i, key in ipairs(KEYS) do expired[i] = live(key) and 0 or 1 end
return expired
"""
# ARGV[2] is the share of the capacity that the change may fill: 'any', or 'redis' to let Redis decide.
# ARGV[3] is the bytes that it writes. Each key then has an action and a value; expectations come first.
COMMIT = f"""{_CLOCK}{_MEMORY}
local share, size, freed, position = ARGV[2], tonumber(ARGV[3]), 0, 0
local function start_key(log) return '{LOG_START}' .. string.sub(log, {len(LOG) + 1}) end
local function start(log) return tonumber(redis.call('GET', start_key(log)) or 0) end

for i, key in ipairs(KEYS) do
    local action, value = ARGV[2 * i + 2], ARGV[2 * i + 3]
    if action == 'equals' then
        if redis.call('GET', key) ~= value or not live(key) then return {CONFLICT} end
    elseif action == 'absent' then
        if redis.call('EXISTS', key) == 1 and live(key) then return {CONFLICT} end
    elseif action ~= 'append' and action ~= 'trim' then
        freed = freed + redis.call('STRLEN', key)
    end
end
if share ~= 'redis' then
    {IGNORE_MAXMEMORY}
    evict()
    if share ~= 'any' and size > freed then
        local used, capacity = memory()  -- which already includes this command's own arguments
        if capacity > 0 and used - cache_size('total') - freed > share * capacity then return {FULL} end
    end
end

for i, key in ipairs(KEYS) do
    local action, value = ARGV[2 * i + 2], ARGV[2 * i + 3]
    if action == 'append' then
        position = redis.call('RPUSH', key, value) + start(key)
    elseif action == 'trim' then
        local dropped = math.min(value - start(key), redis.call('LLEN', key) - 1)
        if dropped > 0 then
            redis.call('LTRIM', key, dropped, -1)
            redis.call('INCRBY', start_key(key), dropped)
        end
    elseif action == 'keep' then
        redis.call('SET', key, value)
        redis.call('ZADD', '{INDEX}', 0, key)
        unlist(key)
    elseif action == 'delete' then
        redis.call('DEL', key)
        redis.call('ZREM', '{INDEX}', key)
        unlist(key)
    elseif tonumber(action) then
        redis.call('SET', key, value)
        redis.call('ZREM', '{INDEX}', key)
        redis.call('ZADD', '{EXPIRING_INDEX}', 0, key)
        redis.call('ZADD', '{DEADLINES}', now + action, key)
    end
end
return position
"""
# KEYS: the log, and its start. ARGV: after, limit.
READ_LOG = """
local first = ARGV[1] - (redis.call('GET', KEYS[2]) or 0)
if first < 0 or first >= redis.call('LLEN', KEYS[1]) then return {} end
return redis.call('LRANGE', KEYS[1], first, first + ARGV[2] - 1)
"""
LOG_LENGTH = "return redis.call('LLEN', KEYS[1]) + (redis.call('GET', KEYS[2]) or 0)"
# Returns 1 if there is more to do.
SWEEP = f"""{IGNORE_MAXMEMORY}{_CLOCK}{_MEMORY}
local batch = 1000
local due = redis.call('ZRANGEBYSCORE', '{DEADLINES}', '-inf', now, 'LIMIT', 0, batch)
for _, key in ipairs(due) do
    redis.call('DEL', key)
    unlist(key)
end
for _, key in ipairs(redis.call('ZRANGEBYSCORE', '{CACHE_DEADLINES}', '-inf', now, 'LIMIT', 0, batch)) do
    uncache(key)
end
for _, key in ipairs(redis.call('ZRANDMEMBER', '{CACHE_DEADLINES}', batch) or {{}}) do
    if redis.call('EXISTS', key) == 0 then uncache(key) end  -- Redis evicted it
end

-- Release 0.1 listed no cached value, and left the expiry of records to Redis. One pass takes both over.
local cursor = redis.call('GET', '{ADOPTION_CURSOR}') or '0'
if cursor ~= 'done' then
    local page = redis.call('SCAN', cursor, 'MATCH', '{NAMESPACE}:*', 'COUNT', batch)
    for _, key in ipairs(page[2]) do
        local left = redis.call('PTTL', key)
        if left > 0 and string.find(key, '{CACHE}', 1, true) == 1 then
            list_cached(key, now + left)
        elseif left > 0 and string.find(key, '{RECORD}', 1, true) == 1 then
            redis.call('PERSIST', key)
            redis.call('ZADD', '{EXPIRING_INDEX}', 0, key)
            redis.call('ZADD', '{DEADLINES}', now + left, key)
        end
    end
    cursor = page[1] == '0' and 'done' or page[1]
    redis.call('SET', '{ADOPTION_CURSOR}', cursor)
end
evict()
return (#due == batch or cursor ~= 'done') and 1 or 0
"""
