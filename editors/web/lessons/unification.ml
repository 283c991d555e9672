(* Each use of a name gives an equation to solve. *)
let twice f x = f (f x)

let rec length items =
  match items with
  | [] -> 0
  | _ :: rest -> 1 + length rest

let lengths lists = List.map length lists

(* Two uses of `n` disagree. *)
let describe n =
  if n > 9 then "many" else "only " ^ n

(* No type contains itself. *)
let apply_self f = f f
