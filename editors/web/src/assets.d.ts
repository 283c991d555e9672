// The bundler loads programs as text, and gathers the style sheets.

declare module "*.ml" {
  const text: string;
  export default text;
}

declare module "*.hulk" {
  const text: string;
  export default text;
}

declare module "*.gaz" {
  const text: string;
  export default text;
}

declare module "*.shol" {
  const text: string;
  export default text;
}

declare module "*.waxt" {
  const text: string;
  export default text;
}

declare module "*.css";
