(* 1. An operator decides the type. *)
let double n = n + n

(* 2. Nothing decides it. *)
let first a b = a

(* 3. A parameter that is called is a function. *)
let at_zero f = f 0 ^ "!"

(* 4. Each use of a general name gets its own copy. *)
let both = let wrap x = [x] in (wrap 1, wrap true)

(* 5. Recursion, with a pattern. *)
let rec total weigh items =
  match items with
  | [] -> 0
  | item :: rest -> weigh item + total weigh rest

(* 6. This one has no type. Find out why. *)
let confused f = (f 1, f true)
