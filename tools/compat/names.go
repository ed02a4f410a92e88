package main

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"slices"
	"strings"
)

// goFacts describes the packages that another module can import. It reads the
// compiler's export data, which the build cache mostly holds already.
func goFacts(checkout string) (facts, error) {
	listing, err := output(checkout, "go", "list", "-pgo=off", "-f", `{{if ne .Name "main"}}{{.ImportPath}}{{end}}`, "./...")
	if err != nil {
		return nil, err
	}
	public := slices.DeleteFunc(strings.Fields(listing), isInternal)
	listing, err = output(checkout, "go", append([]string{"list", "-pgo=off", "-export", "-deps", "-f", "{{.ImportPath}} {{.Export}}"}, public...)...)
	if err != nil {
		return nil, err
	}
	exports := map[string]string{}
	for line := range strings.Lines(listing) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		exports[path] = file
	}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	var packages []*types.Package
	for _, path := range public {
		pkg, err := compiled.Import(path)
		if err != nil {
			return nil, err
		}
		packages = append(packages, pkg)
	}
	return describe(packages), nil
}

func isInternal(path string) bool { return slices.Contains(strings.Split(path, "/"), "internal") }

func qualified(object types.Object) string {
	if object.Pkg() == nil {
		return object.Name()
	}
	return strings.TrimPrefix(object.Pkg().Path(), "example.com/portfolio/") + "." + object.Name()
}

func isHidden(object types.Object) bool {
	return object.Pkg() != nil && (!object.Exported() || isInternal(object.Pkg().Path()))
}

type describer struct {
	facts
	// aliases lets a released type move under internal/ and leave an alias behind.
	aliases map[types.Object]string
}

func describe(packages []*types.Package) facts {
	d := describer{aliases: map[types.Object]string{}}
	var exported []types.Object
	for _, pkg := range packages {
		for _, name := range pkg.Scope().Names() {
			object := pkg.Scope().Lookup(name)
			if !object.Exported() {
				continue
			}
			exported = append(exported, object)
			if _, isType := object.(*types.TypeName); isType {
				if named, ok := types.Unalias(object.Type()).(*types.Named); ok && isHidden(named.Obj()) {
					d.aliases[named.Obj()] = qualified(object)
				}
			}
		}
	}
	for _, object := range exported {
		switch name := qualified(object); object := object.(type) {
		case *types.Const:
			d.add("const %s %s = %s", name, d.spell(object.Type()), object.Val().ExactString())
		case *types.Var:
			d.add("var %s %s", name, d.spell(object.Type()))
		case *types.Func:
			d.add("func %s%s", name, d.signature(object.Signature()))
		case *types.TypeName:
			d.declaration(name, object.Type())
		}
	}
	return d.facts
}

func (d *describer) declaration(name string, t types.Type) {
	if types.Comparable(t) {
		d.add("type %s is comparable", name)
	}
	if _, ok := t.Underlying().(*types.Struct); ok {
		d.add("type %s struct", name)
		d.fields(name, t, map[types.Type]bool{})
	} else {
		d.add("type %s %s", name, d.spell(t.Underlying()))
	}
	// A value's methods are listed for its pointer too, so a receiver may lose its star but not gain one.
	for star, receiver := range map[string]types.Type{"": t, "*": types.NewPointer(t)} {
		for method := range types.NewMethodSet(receiver).Methods() {
			if f := method.Obj().(*types.Func); f.Exported() {
				d.add("method (%s%s).%s%s", star, name, f.Name(), d.signature(f.Signature()))
			}
		}
	}
}

// fields lists the exported fields of t. A promoted one is marked, since a composite literal cannot name it.
func (d *describer) fields(name string, t types.Type, seen map[types.Type]bool) {
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		t = pointer.Elem()
	}
	s, ok := t.Underlying().(*types.Struct)
	if !ok || seen[t] {
		return
	}
	direct := len(seen) == 0
	seen[t] = true
	for field := range s.Fields() {
		if field.Exported() && direct {
			d.add("field %s.%s %s", name, field.Name(), d.spell(field.Type()))
		} else if field.Exported() {
			d.add("promoted field %s.%s %s", name, field.Name(), d.spell(field.Type()))
		}
		if field.Embedded() {
			d.fields(name, field.Type(), seen)
		}
	}
}

// spell writes a type without the names of parameters, which no caller depends on.
func (d *describer) spell(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		name, aliased := d.aliases[t.Obj()]
		if !aliased {
			if name = qualified(t.Obj()); isHidden(t.Obj()) {
				return internalType
			}
		}
		if t.TypeArgs().Len() > 0 {
			name += "[" + d.list(slices.Collect(t.TypeArgs().Types())) + "]"
		}
		return name
	case *types.Pointer:
		return d.wrap("*", t.Elem())
	case *types.Slice:
		return d.wrap("[]", t.Elem())
	case *types.Array:
		return d.wrap(fmt.Sprintf("[%d]", t.Len()), t.Elem())
	case *types.Map:
		return d.wrap("map["+d.spell(t.Key())+"]", t.Elem())
	case *types.Signature:
		return "func" + d.signature(t)
	case *types.Interface: // whole, since a further method breaks those who implement it
		var methods []string
		for method := range t.Methods() {
			methods = append(methods, method.Name()+d.signature(method.Signature()))
		}
		return "interface{" + strings.Join(methods, "; ") + "}"
	default:
		return t.String()
	}
}

// wrap counts a container of an internal type as internal itself.
func (d *describer) wrap(prefix string, element types.Type) string {
	spelt := d.spell(element)
	if spelt == internalType {
		return spelt
	}
	return prefix + spelt
}

func (d *describer) list(ts []types.Type) string {
	var spelt []string
	for _, t := range ts {
		spelt = append(spelt, d.spell(t))
	}
	return strings.Join(spelt, ", ")
}

func (d *describer) signature(s *types.Signature) string {
	tuple := func(variables *types.Tuple) string {
		var ts []types.Type
		for v := range variables.Variables() {
			ts = append(ts, v.Type())
		}
		return "(" + d.list(ts) + ")"
	}
	text := tuple(s.Params())
	if s.Variadic() {
		text += " variadic"
	}
	if s.Results().Len() > 0 {
		text += " " + tuple(s.Results())
	}
	return text
}
