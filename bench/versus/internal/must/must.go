// Package must turns errors into panics. A panic ends one group of the benchmark, which is then reported as failed.
package must

// Succeed panics on an error.
func Succeed(err error) {
	if err != nil {
		panic(err)
	}
}

// Get returns the value, or panics on an error.
func Get[T any](value T, err error) T {
	Succeed(err)
	return value
}
