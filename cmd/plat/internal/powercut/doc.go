// Package powercut is for tests. It runs programs under ptrace, notes what they have
// synced in one folder, and builds the folders that a power cut could leave. It needs Linux.
//
// It trusts only what POSIX promises: syncing a file keeps its contents but not its
// name, and syncing a directory keeps its names but not what they hold.
package powercut
