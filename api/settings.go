package api

import (
	"encoding/json"

	"plat/api/internal/call"
	"plat/features"
	"plat/index"
	"plat/index/similar"
	"plat/internal/fault"
	"plat/internal/props"
)

// readSettings reads a collection's settings from the options of an upload.
func readSettings(p *call.Params) features.Settings {
	var settings features.Settings
	if p.Has("index") {
		settings.Index = new(index.Kind(p.Text("index")))
	}
	if p.Has("time-property") {
		settings.TimeProperty = new(p.Text("time-property"))
	}
	if p.Has("time-format") {
		settings.TimeFormat = new(p.Text("time-format"))
	}
	if p.Has("indexed-properties") {
		settings.IndexedProperties = new(p.List("indexed-properties"))
	}
	if p.Has("similarity-index") {
		settings.SimilarityIndex = new(similar.Kind(p.Text("similarity-index")))
	}
	if p.Has("priority-property") {
		settings.PriorityProperty = new(p.Text("priority-property"))
	}
	return settings
}

// parseSettings reads a merge patch of a collection, where null clears a setting.
// A setting may also be spelled as its upload option is.
func parseSettings(patch []byte) (settings features.Settings, err error) {
	for key, value := range props.All(patch) {
		switch name := string(key.Text()); name {
		case "title":
			settings.Title, err = textSetting[string](name, value)
		case "attribution":
			settings.Attribution, err = textSetting[string](name, value)
		case "timeProperty", "time-property":
			settings.TimeProperty, err = textSetting[string](name, value)
		case "timeFormat", "time-format":
			settings.TimeFormat, err = textSetting[string](name, value)
		case "index":
			settings.Index, err = textSetting[index.Kind](name, value)
		case "indexedProperties", "indexed-properties":
			settings.IndexedProperties, err = namesSetting(name, value)
		case "similarityIndex", "similarity-index":
			settings.SimilarityIndex, err = textSetting[similar.Kind](name, value)
		case "priorityProperty", "priority-property":
			settings.PriorityProperty, err = textSetting[string](name, value)
		default:
			err = fault.Invalid("a collection has no setting %.40s; it has title, attribution, timeProperty, "+
				"timeFormat, index, indexedProperties, similarityIndex and priorityProperty", key)
		}
		if err != nil {
			return features.Settings{}, err
		}
	}
	return settings, nil
}

func textSetting[Text ~string](name string, value props.Value) (*Text, error) {
	switch value.Type() {
	case props.Null:
		return new(Text), nil
	case props.String:
		return new(Text(value.Text())), nil
	}
	return nil, fault.Invalid("%s is a JSON %s; it must be a string, or null to clear it", name, value.Type())
}

func namesSetting(name string, value props.Value) (*[]string, error) {
	var items []json.RawMessage
	if err := json.Unmarshal(value, &items); err != nil {
		return nil, fault.Invalid(
			`%s is a JSON %s; it must be a list of names such as ["code"], or null to clear it`, name, value.Type())
	}
	names := make([]string, len(items))
	for i, item := range items {
		if props.Value(item).Type() != props.String {
			return nil, fault.Invalid("%s has %.40s; each of its items must be a property's name, as a string", name, item)
		}
		names[i] = string(props.Value(item).Text())
	}
	return &names, nil
}
