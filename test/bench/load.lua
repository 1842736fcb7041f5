-- Replays a file of "path<TAB>cookie" lines in order, and counts every unexpected response.
local threads = {}

function setup(thread)
  table.insert(threads, thread)
end

function init(args)
  requests, wrong = {}, 0
  for line in io.lines(args[1]) do
    local path, cookie = line:match("([^\t]+)\t(.*)")
    table.insert(requests, wrk.format("GET", path, { Cookie = cookie }))
  end
  sent, location = 0, args[2]
end

function request()
  sent = sent + 1
  return requests[sent % #requests + 1]
end

function response(status, headers)
  local expected = location and 302 or 200
  if status ~= expected or headers["Location"] ~= location then
    wrong = wrong + 1
  end
end

function done(summary)
  local errors = summary.errors
  io.write(string.format(
    'RESULT {"requests":%d,"microseconds":%d,"sent":%d,"wrong":%d}\n',
    summary.requests, summary.duration, threads[1]:get("sent"),
    threads[1]:get("wrong") + errors.connect + errors.read + errors.write + errors.timeout))
end
