// Records one parser in this process: record.ts split|scan FOLDER
import { createFileWriter, createRawRecorder } from 'perfrec'
import { CSV, parseByScanning, parseBySplitting } from './parsers.js'

const [parser, folder] = process.argv.slice(2)
const parse = parser === 'split' ? parseBySplitting : parseByScanning
for (let i = 0; i < 1000; i++) parse(CSV)

const file = createFileWriter(`${folder}/${process.pid}.ftdc`, { name: 'parse CSV' })
const recorder = createRawRecorder(file)
for (let i = 0; i < 5000; i++) {
  recorder.beginIteration()
  const rows = parse(CSV)
  recorder.incOperations(rows.length)
  recorder.incSize(CSV.length)
  recorder.endIteration()
}
recorder.endTest()
file.close()
