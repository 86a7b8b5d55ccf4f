// Turns an access log into a recording, with the log's own times.
import { createFileWriter, createRawRecorder } from 'perfrec'

// The time, the status, the bytes sent, and the milliseconds in the handler and in all.
const LOG = `2026-03-02T09:00:00.120Z 200 5120 12.5 13.1
2026-03-02T09:00:00.480Z 200 2048 8.25 9.0
2026-03-02T09:00:01.015Z 500 64 250.0 250.4
2026-03-02T09:00:02.120Z 200 4096 11.75 12.2`

const file = createFileWriter(`${process.env.PERFREC_OUT ?? 'runs/examples'}/access-log.ftdc`)
const recorder = createRawRecorder(file)
for (const line of LOG.split('\n')) {
  const [time, status, bytes, handler, total] = line.split(' ')
  recorder.setTime(new Date(time))
  recorder.incOperations(1)
  recorder.incSize(Number(bytes))
  if (Number(status) >= 500) recorder.incError(1)
  recorder.setTotalDuration(Number(total))
  recorder.endIteration(Number(handler))
}
recorder.endTest()
file.close()
