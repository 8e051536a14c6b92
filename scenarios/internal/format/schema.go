package format

import "math"

// A Schema is the part of JSON Schema (2020-12) that shapes need.
type Schema struct {
	Dialect     string `json:"$schema,omitempty"`
	Title       string `json:"title,omitempty"`
	Description string `json:"description,omitempty"`

	Type             string   `json:"type,omitempty"`
	Enum             []string `json:"enum,omitempty"`
	Pattern          string   `json:"pattern,omitempty"`
	Minimum          *float64 `json:"minimum,omitempty"`
	Maximum          *float64 `json:"maximum,omitempty"`
	ExclusiveMinimum *float64 `json:"exclusiveMinimum,omitempty"`
	ExclusiveMaximum *float64 `json:"exclusiveMaximum,omitempty"`

	Properties  map[string]*Schema `json:"properties,omitempty"`
	Required    []string           `json:"required,omitempty"`
	Unevaluated *bool              `json:"unevaluatedProperties,omitempty"`
	Additional  *Schema            `json:"additionalProperties,omitempty"`
	Items       *Schema            `json:"items,omitempty"`

	AnyOf []*Schema `json:"anyOf,omitempty"`
	AllOf []*Schema `json:"allOf,omitempty"`
	If    *Schema   `json:"if,omitempty"`
	Then  *Schema   `json:"then,omitempty"`
}

// expressionPattern has the characters of an expression, and so of a number with a unit.
const expressionPattern = `^[-+*/^(),.%\s0-9_a-zA-Zµμ]+$`

// Schema describes the shape, with keys and words in lower case.
func (s *Shape) Schema() *Schema {
	var forms []*Schema
	if s.Number != nil {
		forms = append(forms, s.Number.schema())
	}
	if s.Number != nil && !s.Number.Literal {
		forms = append(forms, &Schema{Type: "string", Pattern: expressionPattern})
	}
	if s.Entries != nil {
		forms = append(forms, &Schema{Type: "object", Additional: s.Entries.Schema()})
	}
	if s.Words != nil {
		forms = append(forms, &Schema{Enum: s.Words})
		if s.Words[0] == "true" {
			forms = append(forms, &Schema{Type: "boolean"})
		}
	}
	if s.Text {
		forms = append(forms, &Schema{Type: "string"}, &Schema{Type: "number"})
	}
	if s.Item != nil {
		forms = append(forms, &Schema{Type: "array", Items: s.Item.Schema()})
		if s.Item.Fields == nil {
			forms = append(forms, s.Item.Schema())
		}
	}
	if s.Fields != nil {
		forms = append(forms, s.mappingSchema())
	}
	if len(forms) == 1 {
		return forms[0]
	}
	return &Schema{AnyOf: forms}
}

func (s *Shape) mappingSchema() *Schema {
	object := fieldsSchema(s.Fields)
	object.Type = "object"
	object.Unevaluated = new(false)
	for i, v := range s.Variants {
		condition := &Schema{Properties: map[string]*Schema{s.Selector: {Enum: v.Words}}}
		if i > 0 {
			condition.Required = []string{s.Selector}
		}
		object.AllOf = append(object.AllOf, &Schema{If: condition, Then: fieldsSchema(v.Fields)})
	}
	return object
}

func fieldsSchema(fields []Field) *Schema {
	object := &Schema{Properties: map[string]*Schema{}}
	for _, f := range fields {
		object.Properties[f.Name] = f.Shape.Schema()
		object.Properties[f.Name].Description = f.Doc
		if f.Required {
			object.Required = append(object.Required, f.Name)
		}
	}
	return object
}

func (r *Range) schema() *Schema {
	s := &Schema{Type: "number"}
	if r.Integer {
		s.Type = "integer"
	}
	switch {
	case r.OpenMin:
		s.ExclusiveMinimum = &r.Min
	case math.Abs(r.Min) < Largest:
		s.Minimum = &r.Min
	}
	switch {
	case r.OpenMax:
		s.ExclusiveMaximum = &r.Max
	case r.Max < Largest:
		s.Maximum = &r.Max
	}
	return s
}
