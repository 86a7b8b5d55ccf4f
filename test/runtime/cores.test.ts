import { expect, test } from 'vitest'
import { allowedCores, usableCores } from '../../src/runtime/cores.js'

const machine =
  (groups, files = {}) =>
  (path) =>
    ({ '/proc/self/status': 'Name: node\nCpus_allowed_list:\t0-2,8,10-11\n', '/proc/self/cgroup': groups })[
      path
    ] ?? files[path.replace('/sys/fs/cgroup/', '')]

test('the allowed cores are those of the affinity', () => {
  expect(allowedCores(machine(''))).toEqual([0, 1, 2, 8, 10, 11])
  expect(allowedCores(() => undefined)).toEqual([])
})

test.each([
  ['no quota', '0::/', { 'cpu.max': 'max 100000\n' }, 6],
  ['a quota of two and a half', '0::/', { 'cpu.max': '250000 100000\n' }, 2],
  ['half a core', '0::/', { 'cpu.max': '50000 100000\n' }, 1],
  ["an outer group's quota", '0::/a/b', { 'a/cpu.max': '300000 100000', 'a/b/cpu.max': 'max 100000' }, 3],
  [
    'version 1 in a container',
    '3:memory:/x\n2:cpu,cpuacct:/docker/x',
    { 'cpu,cpuacct/cpu.cfs_quota_us': '200000\n', 'cpu,cpuacct/cpu.cfs_period_us': '100000\n' },
    2,
  ],
  [
    'version 1 without a quota',
    '1:cpu:/',
    { 'cpu/cpu.cfs_quota_us': '-1\n', 'cpu/cpu.cfs_period_us': '100000\n' },
    6,
  ],
])('the usable cores under %s', (_, groups, files, expected) => {
  expect(usableCores(machine(groups, files))).toBe(expected)
})
