// The sentences for what a run finds while it records.
import type {
  Idleness,
  ProfilingProblem,
  RunDetails,
  RunFinding,
  UnreadLine,
} from '../../analysis/findings/run.js'
import type { StoredFinding } from '../../analysis/findings/stored.js'
import { shellWord } from '../../runtime/shell.js'
import { listed, listedNames } from '../../text/lists.js'
import { formatBytes, plural } from '../../text/units.js'
import { failureText } from './failures.js'
import { buildFlag, COPY_ADVICE, lackingText, ownPackagesAdvice, remedyText } from './remedies.js'

const SAME_SCRIPTS = "--same-scripts runs the head's scripts on both sides"
const PRINT_FIGURE = 'print a label with a time or a rate, as in "parse: 12.3 ms"'
const AMBIGUITIES: Record<UnreadLine['why'], string> = {
  several: 'it is not clear which figure is the result; give each a label, as in "old: 12 ms, new: 9 ms"',
  number: 'a number can be read in two ways; print it after a colon, without separators',
  'not-finite': 'a figure must be a finite number; time more work',
  'too-many': 'with so many labels, the output is taken for a log; print one figure for each benchmark',
  'no-unit': 'without a unit it is not clear which way is better; add one, such as ms or ops/s',
}
const STABLE_NAMES = 'give them names that do not change'

type Sentences = {
  [Code in keyof RunDetails]: (details: RunDetails[Code] & { benchmark?: string }) => string
}

const SENTENCES: Sentences = {
  'nothing-to-measure': ({ script, why, failure, harnesses }) => {
    const lead = `${script} ${idlenessText(why)}${failure ? `: it ${failureText(failure)}` : ''}`
    if (why.kind === 'no-benchmark') return lead
    if (why.kind === 'other-runtime')
      return `${lead}; pass --reported --command ${shellWord(`${why.command} ${shellWord(script)}`)}`
    if (why.kind === 'other-harness')
      return `${lead}; give the command that runs it with --reported --command`
    if (why.kind === 'no-figure')
      return `${lead}; ${PRINT_FIGURE}, or leave out --reported to judge its wall time`
    if (why.kind === 'endless')
      return `${lead}; if it needs longer, pass --timeout ${(10 * why.timeoutMs) / 1000}s`
    const command = shellWord(`node ${shellWord(script)}`)
    return `${lead}; use ${harnesses.join(', ')} or perfrec's recorders, ${PRINT_FIGURE}, or time the whole program with --command ${command}`
  },
  'ambiguous-line': ({ script, why, lines }) =>
    `${script} prints ${listedNames(lines)}, which ${lines.length > 1 ? 'are' : 'is'} not read: ${AMBIGUITIES[why]}`,
  'harness-in-process': ({ script, file }) =>
    `${script}: tasks are not measured where it uses its harness in a child process; ${file ? `name ${file} as the script` : 'run its benches in the script itself, or in a worker thread'}`,
  'harness-in-thread': ({ script }) =>
    `${script}: tasks are not measured where it uses its harness in a worker thread that is started from a string; start it from a file`,
  'recorder-beside-tasks': ({ script, names }) =>
    `${script} records ${listedNames(names)} itself, which is not measured beside a harness's tasks; move that to a script of its own`,
  'own-gate': ({ script, failure }) =>
    `${script} ${failureText(failure)} on both sides, perhaps for its placeholder results, and may not have come to all its tasks; skip its own checks where PERFREC_OUT is set`,
  'printed-error': ({ script, failure }) =>
    `${script} may not have come to all its tasks: it ${failureText(failure)}`,
  'never-run': ({ script, names }) =>
    `${script} adds ${listedNames(names)} and never calls run(), so that is not measured`,
  'cut-short': ({ script, names }) =>
    `${script} ends before its bench comes to ${listedNames(names)}, so that is not measured; let run() finish, whatever the results`,
  'not-added': ({ script, names }) =>
    `${script} makes ${listedNames(names)} with new Task(), which is not measured; use bench.add()`,
  'unstable-name': ({ script, of, benchmark }) =>
    `${script} has a ${of} whose name changes from one process to the next, so "${benchmark}" is not ${of === 'recording' ? 'matched' : 'measured'}; keep times and random values out of its name`,
  'command-names-head': ({ command }) =>
    `${command} names the head's folder, so both sides use what is there; give the path from the current folder`,
  'fails-after-others': ({ script, benchmark, side, failure }) =>
    `${script} ${failureText(failure)} in the ${side} at "${benchmark}", but only after its earlier tasks, so that is measured without them; --isolate does so for all`,

  'pending-work': ({ benchmark, work }) =>
    `${benchmark}: a call leaves a ${work} pending, whose work is not timed; ${work === 'promise' ? 'return or await it' : 'return a promise that waits for it'}`,
  'no-project-code': ({ benchmark }) =>
    `${benchmark}: its timed calls run none of the project's code, so no change can show; check that the task calls what it is meant to time`,
  'edit-before-timing': ({ script, benchmark, functions }) =>
    `${benchmark ?? script}: the edited ${listed(functions)} ran only before the timing began, so its cost is not measured; ${benchmark ? 'give each call a new input, or pass --cold' : 'to measure it, call it in a task'}`,
  'hook-not-run': ({ script, names }) =>
    `${script} has a hook that Vitest does not run for ${listedNames(names)}; move its work to the file's own beforeAll, or to the benchmark's setup option`,
  'measured-as-written': ({ benchmark, side, failure }) =>
    `${benchmark} is measured only as the script is written: with other calls or without the earlier tasks, the ${side} ${failureText(failure)}`,

  'stale-build': ({ script, source, build }) =>
    `${script} loads ${build.output}, a build that is older than ${source}; pass ${buildFlag(build)}`,
  'stale-copy': ({ script, file, command }) =>
    `${script} loads an installed copy of ${file} that is out of date; pass --build ${shellWord(command)}`,
  'stale-install': ({ script, side, name, version, wanted, file, command }) =>
    `${script} runs with ${name} ${version}${side === 'base' ? ' in the baseline' : ''}, where ${file} asks for ${wanted}; ${side === 'base' ? ownPackagesAdvice(command) : `run ${command}`}`,
  'settings-not-applied': ({ script, file, key, command }) =>
    `${script} loads the sources, so the change to ${key === undefined ? '' : `${key} in `}${file} is not measured; let it load the build, and pass ${command === undefined ? '--build' : `--build ${shellWord(command)}`}`,
  'stale-submodule': ({ script, folder }) =>
    `${script} runs with the submodule ${folder} still at the baseline's commit; run git submodule update --recursive`,
  'release-not-loaded': ({ script, release }) =>
    `${script} loads no file of ${release} in the baseline; let it import the package by its name`,
  'lfs-pointer': ({ script, file, commit }) =>
    `${script} reads ${file}, which is only a Git LFS pointer${commit === undefined ? '; run git lfs pull' : ` in the baseline; while the LFS server can be reached, run git lfs fetch origin ${commit}`}`,
  'base-ahead': ({ against, commits }) =>
    `${against} has ${plural(commits, 'commit')} that the head lacks, whose effects count as the head's; for the merge base, pass --against ${shellWord(`${against}...`)}`,
  'sides-share': ({ script, shared, apart }) =>
    `${script} uses ${listed(shared)} on both sides, so ${apart ? 'they run one after the other, and ' : ''}each meets what the other left there; name a file or a database after $PERFREC_SIDE, or pass --whole if each run starts it afresh`,
  'data-differs': ({ script, files, base, head }) =>
    `${script} starts from other data on each side, which may explain a difference: ${listed(files)} hold ${formatBytes(base)} in the base and ${formatBytes(head)} in the head; if it may start without them, pass --prepare ${shellWord(`rm -f -- ${files.map(shellWord).join(' ')}`)}`,
  'needs-build': ({ script, command }) =>
    `${script} fails; if it needs building, pass --build ${shellWord(command)}`,
  'base-fails': ({ script, remedy }) => `${script} fails in the baseline; ${remedyText(remedy)}`,
  'base-lacks-files': ({ script, lack }) =>
    `${script} may not do the same work on both sides: ${lackingText(lack)}`,
  'base-loads-head-file': ({ file }) =>
    `the baseline loads the head's ${file}, so a change in that file cannot show`,
  'base-has-head-copy': ({ file }) =>
    `the baseline has the head's ${file}; if that is under test, ${COPY_ADVICE}`,
  'base-may-run-head-code': ({ evidence, setup }) =>
    `the baseline may run the head's code: ${evidence}${setup === undefined ? '' : `; ${ownPackagesAdvice(setup)}`}`,

  'new-script': ({ script, comparedWith }) =>
    `${script} is new, so it is compared with ${comparedWith ? `the tasks of ${comparedWith}` : 'nothing'}; ${SAME_SCRIPTS}`,
  'script-differs': ({ script, files, sameScripts }) => {
    const where = files.length === 1 && files[0] === script ? '' : ` (in ${listed(files)})`
    const advice = sameScripts
      ? 'the baseline cannot run what needs the new code, so move such tasks to a script of their own'
      : SAME_SCRIPTS
    return `${script} differs between the sides${where}, so they may not do the same work; ${advice}`
  },
  'maybe-renamed': ({ script, lost, gained, sameScripts }) =>
    `${script} lost ${listedNames(lost)} and gained ${listedNames(gained)}; if they were renamed, ${sameScripts ? STABLE_NAMES : '--same-scripts compares them'}`,
  'matched-by-position': ({ script, pairs }) =>
    `${script} has names that are matched only by their position (${listed(pairs.map(([head, base]) => `"${head}" with "${base}"`))}); ${STABLE_NAMES}`,
  'repeated-names': ({ script, names, sameScripts }) =>
    `${script} repeats ${listedNames(names)}, so these are matched only by their position; give each bench or suite a name${sameScripts ? '' : ', or pass --same-scripts'}`,

  'files-overwritten': ({ script, inBase, files, keptIn }) => {
    const lead =
      script === undefined
        ? `${listed(files)} changed while the scripts ran, and their figures may be only placeholders, or those of any one round`
        : `${script}${inBase ? ' (base)' : ''} writes ${listed(files)}, where its figures are now only placeholders`
    return keptIn === undefined ? lead : `${lead}; the earlier content is kept in ${keptIn}`
  },
  'untested-harness': ({ harness, version, newest }) =>
    `${harness} ${version} is newer than perfrec was tested with, which is ${harness} ${newest}; check its figures against ${harness}'s own, or update perfrec`,
  'nothing-ranked': ({ why }) =>
    why === 'failures'
      ? 'nothing was ranked, since no group has two rivals that could be measured'
      : 'nothing was ranked, since no group has two of the chosen tasks; put rivals into one bench, suite or group, or give --command for each',
  // It holds no figure, so that the replicates of a run give one warning between them.
  'queue-grows': ({ benchmark, side, rate }) =>
    `${benchmark}: the server${side ? ` of the ${side}` : ''} cannot serve ${rate} requests a second, so its queue grows and a longer test would show higher latencies; lower --rate, or use --clients to find its throughput`,
  'clock-floor': ({ benchmark }) =>
    `${benchmark}: its calls were timed one by one and take little longer than reading the clock, so its times are largely the clock's; give each call more work`,
  'import-getters': ({ benchmark, script }) =>
    `${benchmark}: it often reads imports, and its time includes the getters that Vitest's module runner puts on them; "perfrec run ${shellWord(script)}" measures without them`,
  'profiling-failed': ({ benchmark, why }) => `${benchmark} could not be profiled: ${problemText(why)}`,
  'clean-up-failed': ({ folder, message }) =>
    `the temporary folder ${folder} could not be removed (${message}); remove it yourself`,
}

export const RUN_CODES: string[] = Object.keys(SENTENCES)

/** A finding in the form in which it is stored. */
export function wordRunFinding(finding: RunFinding): StoredFinding {
  const { code, benchmark = null, unmeasured, outdated, pair } = finding
  const message = (SENTENCES[code] as (details: RunFinding) => string)(finding)
  return { code, benchmark, message, unmeasured, outdated, pair }
}

function idlenessText(why: Idleness): string {
  if (why.kind === 'other-harness') return `uses ${why.harness}, and does not run in plain Node`
  if (why.kind === 'other-runtime') return 'is not for Node'
  if (why.kind === 'endless')
    return `loads no known harness, and printed no new figure for ${why.timeoutMs / 1000} s`
  if (why.kind === 'no-figure') return 'prints no figure'
  return why.kind === 'no-task' ? 'runs no task, records nothing and prints no figure' : 'runs no benchmark'
}

function problemText(why: ProfilingProblem): string {
  if (why.kind === 'failure') return `the ${why.side} ${failureText(why.failure)}`
  return why.kind === 'error' ? why.message : 'the profiled process had no timed calls that were its alone'
}
