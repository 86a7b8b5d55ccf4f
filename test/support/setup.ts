import fc from 'fast-check'

fc.configureGlobal({ seed: 20261221, numRuns: 200 })

// No test uses the network, and each of their thousands of processes would load these certificates first.
delete process.env.NODE_EXTRA_CA_CERTS
