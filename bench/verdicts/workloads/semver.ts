import semver from 'semver'

const versions = ['1.2.3', '1.10.0', '2.0.0-beta.4', '2.3.1', '0.9.12', '3.0.0+build.5']
const ranges = ['^1.2.0', '>=2.0.0-alpha <3', '~0.9 || 3.x']

export const unit = (): unknown => ranges.map((range) => semver.maxSatisfying(versions, range))
