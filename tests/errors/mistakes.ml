(* A beginner's mistakes, one of each kind. *)

let average a b = (a + b) / 2.0

let factorial n = if n = 0 then 1 else n * factorial (n - 1)

let greeting name = "Hello, " ^ nmae

let size = List.lenght [ 1; 2; 3 ]

let describe n = if n > 0 then "positive" else 0

let absolute n = if n < 0 then -n

let rec append_one items = match items with [] -> [ 1 ] | first :: rest -> append_one rest :: first

let add a b = a + b

let three = add (1, 2)

let four = add 1 2 3

let total items =
  let start = "" in
  List.fold_left add start items

let counter = ref 0

let bump () = counter := counter + 1

type shape = Circle of float | Rectangle of float * float

let square side = Rectangle side side

let area shape = match shape with Circle radius -> 3.14 *. radius *. radius

let name shape = match shape with _ -> "shape" | Circle _ -> "circle"

type person = { first : string; age : int }

let ada = { first = "Ada" }

let birthday person = person.age <- person.age + 1

let same pair = match pair with x, x -> true

let ages : (string * int) list list -> int = fun (groups : (string * float) list list) -> 0

module Stack : sig
  val top : 'a list -> 'a
end = struct
  let top items = List.hd items + 0
end

let pad ~width text = String.make width ' ' ^ text

let padded = pad ~widht:4 "a"

let answer = (6 * 7
