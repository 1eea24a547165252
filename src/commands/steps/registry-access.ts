import { sameRegistry, splitReference } from '../../image/reference.ts'
import type { RegistryAccess } from '../../image/registry/connection.ts'
import type { Settings } from '../../settings/settings.ts'

/** The registry settings are meant for the registry of `image`, and no other one gets them. */
export function registryAccess(settings: Settings, repository: string): RegistryAccess {
  const { image = repository, registryUsername: username, registryPassword: password } = settings
  if (!sameRegistry(splitReference(image).repository, repository)) {
    return { login: undefined, insecure: false }
  }
  return {
    login: username && password ? { repository, username, password } : undefined,
    insecure: settings.insecureRegistry,
  }
}
