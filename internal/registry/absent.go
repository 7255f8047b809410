package registry

import "github.com/matchfield/matchfield/internal/fault"

// NoArray is the fault for an array that does not exist.
func NoArray(name string) error {
	return fault.NotFound.New("array_not_found", "there is no array %q; create it first", name)
}

// NoRecipe is the fault for a recipe that does not exist.
func NoRecipe(array, name string) error {
	return fault.NotFound.New("recipe_not_found", "array %q has no recipe %q; create it first", array, name)
}

// NoSource is the fault for a source that does not exist.
func NoSource(name string) error {
	return fault.NotFound.New("source_not_found", "there is no source %q; create it first", name)
}

// NoArrival is the fault for an arrival that does not exist.
func NoArrival(array, id string) error {
	return fault.NotFound.New("arrival_not_found", "array %q has no arrival %q", array, id)
}

// NoAttribution is the fault for an attribution that does not exist.
func NoAttribution(array, id string) error {
	return fault.NotFound.New("attribution_not_found", "array %q has no saved attribution %q", array, id)
}

// NoTemplate is the fault for a template that does not exist.
func NoTemplate(array, name string) error {
	return fault.NotFound.New("template_not_found", "array %q has no template %q", array, name)
}

// NoVersion is the fault for a template version that does not exist.
func NoVersion(template string, number int) error {
	return fault.NotFound.New("version_not_found", "template %q has no version %d", template, number)
}
