import { UsageError } from '../runtime/errors.ts'

export interface Reference {
  /** Registry and path, such as `registry.example.com/model-api`. */
  readonly repository: string
  readonly tag?: string
  readonly digest?: string
}

const label = '[a-z0-9](?:[a-z0-9-]*[a-z0-9])?'
const registryPattern = `(?:${label}(?:\\.${label})*|\\[[0-9a-f:]+\\])(?::\\d+)?`
const componentPattern = '[a-z0-9]+(?:(?:[._]|__|-+)[a-z0-9]+)*'
const repositoryPattern = new RegExp(
  `^(?:${registryPattern}/)?${componentPattern}(?:/${componentPattern})*$`,
)

/** Splits a reference without judging it, for one that Docker has already accepted. */
export function splitReference(text: string): Reference {
  const [, repository = '', tag, digest] = /^([^]*?)(?::([\w.-]+))?(?:@([^@]*))?$/.exec(text) ?? []
  return { repository, tag, digest }
}

/** Upper case is lowered, because `github.repository` often has it and registries refuse it. */
export function parseRepository(text: string): string {
  const { repository, tag, digest } = splitReference(text.toLowerCase())
  if (repository.length > 255 || !repositoryPattern.test(repository)) {
    throw new UsageError(
      `"${text}" is not the name of an image. Write it like registry.example.com/team/model-api.`,
    )
  }
  if (tag !== undefined || digest !== undefined) {
    throw new UsageError(
      `"${text}" has a tag or digest, but each release makes its own. Write "${repository}".`,
    )
  }
  return repository
}

export function formatReference({ repository, tag, digest }: Reference): string {
  return `${repository}${tag ? `:${tag}` : ''}${digest ? `@${digest}` : ''}`
}

/** `repository@digest`: skopeo and its kin refuse a reference that has a tag as well. */
export function pinned(reference: Reference): string {
  return formatReference(reference.digest ? { ...reference, tag: undefined } : reference)
}

/** The name under which Docker's config keeps the login for a repository. */
export function loginKey(repository: string): string {
  const [first = '', ...rest] = repository.split('/')
  const namesRegistry = rest.length > 0 && (/[.:]/.test(first) || first === 'localhost')
  const isDockerHub = !namesRegistry || /^(index\.)?docker\.io$/.test(first)
  return isDockerHub ? 'https://index.docker.io/v1/' : first
}
