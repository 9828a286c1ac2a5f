// The scan's code is hot for a second at most, and meets new kinds of node all the time. V8 would
// spend more on compiling it with inlining, again and again, than the scan itself takes.
import { setFlagsFromString } from 'node:v8'

let unfinished = 0

/** Keeps V8's optimizer from inlining until this work, and any other such work, has ended. */
export function withoutInlining<T>(work: Promise<T>): Promise<T> {
  if (unfinished++ === 0) setFlagsFromString('--no-turbo-inlining')
  return work.finally(() => {
    if (--unfinished === 0) setFlagsFromString('--turbo-inlining')
  })
}
