//! `lineclear language`

use std::io::{Write, stdout};

use anyhow::{Context, Result, anyhow, ensure};

use crate::vocabulary::{self, Language};

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The new language's code, such as cy
    code: String,
    /// The built-in language to translate from
    #[arg(long, value_name = "CODE", default_value = "en")]
    from: String,
}

pub fn run(args: &Args) -> Result<()> {
    let language = Language::try_from(args.code.to_lowercase()).map_err(|why| anyhow!(why))?;
    ensure!(
        !Language::BUILT_IN.contains(&language),
        "`{language}` is built in. To reword it, choose another code and add: --from {language}"
    );
    let from = Language::from_code(&args.from.to_lowercase());
    let template =
        from.and_then(|from| vocabulary::template(language, from)).with_context(|| {
            let codes: Vec<_> = Language::BUILT_IN.iter().map(Language::code).collect();
            format!("`{}` is not built in. Choose from: {}", args.from, codes.join(", "))
        })?;
    Ok(stdout().write_all(template.as_bytes())?)
}
