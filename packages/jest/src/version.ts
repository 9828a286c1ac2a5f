import type { SupportedVersions } from '#core'

export const VERSIONS: SupportedVersions = { title: 'Jest', oldest: [29, 7], all: '29.7 and 30' }
