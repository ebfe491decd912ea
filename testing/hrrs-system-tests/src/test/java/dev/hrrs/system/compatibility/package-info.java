/**
 * Fails the build when it breaks the API, flags or settings of a release. Readers turn the build
 * into declarations, which are compared with those kept as text in each {@code release-*} folder.
 */
package dev.hrrs.system.compatibility;
