const line =
  '127.0.0.1 - - [10/Oct/2026:13:55:36 +0000] "GET /items/42?full=1 HTTP/1.1" 200 2326 "-" "curl/8.5"'
const LOG_LINE = /^(\S+) \S+ \S+ \[([^\]]+)\] "(\w+) ([^ ]+) [^"]+" (\d+) (\d+)/

export const unit = (): unknown => LOG_LINE.exec(line)
