import type { Name } from "./base.js";
import type * as declarations from "./declarations.js";
import type { CaseBranch, Expression, Property, TypeReference } from "./expressions.js";
import type * as sql from "./statements.js";

export type * from "./base.js";
export type * from "./declarations.js";
export type * from "./expressions.js";
export type * from "./statements.js";

export type Node =
  | Name
  | declarations.Document
  | declarations.Declaration
  | declarations.EnumMember
  | declarations.Field
  | declarations.Attribute
  | declarations.Argument
  | declarations.Parameter
  | declarations.ResultForm
  | declarations.QueryBody
  | declarations.DeclaredRow
  | declarations.SeedRow
  | Expression
  | CaseBranch
  | Property
  | TypeReference
  | sql.Statement
  | sql.With
  | sql.CommonTable
  | sql.CommonWrite
  | sql.Locking
  | sql.SelectBody
  | sql.SelectItem
  | sql.From
  | sql.Source
  | sql.Join
  | sql.NamedWindow
  | sql.Window
  | sql.Frame
  | sql.FrameBound
  | sql.Values
  | sql.OnConflict
  | sql.Assignment;

export type NodeOf<Kind extends Node["kind"]> = Node & { readonly kind: Kind };
